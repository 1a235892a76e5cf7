package org.eclipse.kura.message;

import java.util.Date;
import java.util.HashMap;
import java.util.Map;

/** A stand-in for Kura's type of this name, with only what Dormouse uses. */
public final class KuraPayload {
  public final Map<String, Object> metrics = new HashMap<>();
  public Date time;

  public void setTimestamp(Date time) {
    this.time = time;
  }

  public void addMetric(String name, Object value) {
    metrics.put(name, value);
  }
}
