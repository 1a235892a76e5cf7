package io.dormouse.radio;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Waits for other threads and processes. */
public final class Waiting {
  private Waiting() {}

  /** It looks often, and its limit only ends a test that hangs, however busy the machine is. */
  public static ConditionFactory patiently() {
    return Awaitility.await().pollInterval(Duration.ofMillis(10)).atMost(Duration.ofSeconds(90));
  }
}
