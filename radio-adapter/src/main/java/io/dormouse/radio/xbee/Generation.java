package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;
import java.util.Optional;

/** The three generations of 802.15.4 module, and how they differ. */
public enum Generation {
  S1("XBee S1", 1, Duration.ofSeconds(268)),
  S2C("XBee S2C", 1, Duration.ofHours(4)),
  XBEE3("XBee3", 5, Duration.ofHours(4));

  private static final Duration XBEE3_LONGEST_HOLD = Duration.ofSeconds(65);

  private final String label;
  private final int heldMessages;
  private final Duration longestSleep;

  Generation(String label, int heldMessages, Duration longestSleep) {
    this.label = label;
    this.heldMessages = heldMessages;
    this.longestSleep = longestSleep;
  }

  /** Tells the generation from the value of HV. */
  public static Optional<Generation> ofHardware(long version) {
    return switch ((int) (version >> 8)) {
      case 0x17, 0x18 -> Optional.of(S1);
      case 0x21, 0x22, 0x2D, 0x2E, 0x30 -> Optional.of(S2C);
      case 0x41, 0x42, 0x43 -> Optional.of(XBEE3);
      default -> Optional.empty();
    };
  }

  /** How many messages a coordinator can hold for sleepers; the lower figure where in doubt. */
  public int heldMessages() {
    return heldMessages;
  }

  /** The largest SP. */
  public Duration longestSleep() {
    return longestSleep;
  }

  /** The longest that a node may sleep and still poll twice while this coordinator holds. */
  public Duration longestReachableSleep() {
    return holdTime(longestSleep).multipliedBy(2).dividedBy(5);
  }

  /** How long a coordinator with this SP holds a message. */
  Duration holdTime(Duration sleepPeriod) {
    Duration hold = sleepPeriod.multipliedBy(5).dividedBy(2);
    return this == XBEE3 ? Durations.min(hold, XBEE3_LONGEST_HOLD) : hold;
  }

  @Override
  public String toString() {
    return label;
  }
}
