package io.dormouse.radio.mac;

import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** Spots the copy that a node sends when our acknowledgement did not reach it. */
public final class DuplicateFilter {
  /** Longer than a radio's retries last, and shorter than a node takes to reboot or wrap. */
  private static final Duration WINDOW = Duration.ofSeconds(2);

  /** More than the air carries in a window. A capture or a serial server is not held to that. */
  private static final int MOST_SENDERS = 4096;

  /** Oldest first. */
  private final Map<NodeId, Heard> latest = new LinkedHashMap<>();

  /** Notes a frame heard at {@code uptime}, and says whether it repeats its sender's last one. */
  public boolean isRepeat(MacFrame frame, Duration uptime) {
    Duration horizon = uptime.minus(WINDOW);
    Iterator<Heard> oldest = latest.values().iterator();
    while (oldest.hasNext()
        && (oldest.next().uptime().compareTo(horizon) < 0 || latest.size() > MOST_SENDERS)) {
      oldest.remove();
    }
    NodeId source = frame.source();
    if (source == null || !frame.ackRequested()) {
      return false;
    }
    Heard before = latest.get(source);
    if (before != null
        && before.frame().sequence() == frame.sequence()
        && Arrays.equals(before.frame().payload(), frame.payload())) {
      return true;
    }
    latest.remove(source);
    latest.put(source, new Heard(frame, uptime));
    return false;
  }

  private record Heard(MacFrame frame, Duration uptime) {}
}
