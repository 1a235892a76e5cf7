package io.dormouse.radio.stock;

/** The AT parameters that are read from a node, in the order of asking. */
enum AtParameter {
  HARDWARE("HV"),
  FIRMWARE("VR"),
  SLEEP_MODE("SM"),
  SLEEP_PERIOD("SP"),
  TIME_BEFORE_SLEEP("ST"),
  BACKOFF_EXPONENT("RN"),
  POWER_LEVEL("PL"),
  SLEEP_OPTIONS("SO"),
  SAMPLE_INTERVAL("IR"),
  SETS_PER_FRAME("IT"),
  OPERATING_POWER("PP"),
  SUPPLY("%V"),
  ACK_FAILURES("EA"),
  BUSY_FAILURES("EC");

  private final String command;

  AtParameter(String command) {
    this.command = command;
  }

  String command() {
    return command;
  }

  /** Whether a node must answer for it, with a value or a refusal, before it can be tuned. */
  boolean isEssential() {
    return compareTo(SETS_PER_FRAME) <= 0;
  }

  /** Whether it is worth asking of a node that is only listened to. */
  boolean helpsListening() {
    return isFixed() || this == SLEEP_MODE || this == SAMPLE_INTERVAL || this == SUPPLY;
  }

  /** Whether a command may change it. */
  boolean isTuned() {
    return this == SLEEP_PERIOD
        || this == BACKOFF_EXPONENT
        || this == POWER_LEVEL
        || this == OPERATING_POWER;
  }

  /** Whether it is a trait of the model, so that one answer holds for ever. */
  boolean isFixed() {
    return this == HARDWARE || this == FIRMWARE;
  }
}
