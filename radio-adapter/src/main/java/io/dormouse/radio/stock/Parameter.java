package io.dormouse.radio.stock;

/** The AT parameters that are read from a node, in the order of asking. */
enum Parameter {
  HARDWARE("HV"),
  SLEEP_MODE("SM"),
  SLEEP_PERIOD("SP"),
  TIME_BEFORE_SLEEP("ST"),
  BACKOFF_EXPONENT("RN"),
  POWER_LEVEL("PL"),
  SLEEP_OPTIONS("SO"),
  SAMPLE_INTERVAL("IR"),
  SETS_PER_FRAME("IT"),
  PEAK_POWER("PP"),
  SUPPLY_MILLIVOLTS("%V"),
  ACK_FAILURES("EA"),
  BUSY_FAILURES("EC");

  private final String command;

  Parameter(String command) {
    this.command = command;
  }

  String command() {
    return command;
  }

  /** Whether a node must answer for it, with a value or a refusal, before it can be tuned. */
  boolean isEssential() {
    return compareTo(POWER_LEVEL) <= 0;
  }

  /** Whether Dormouse may change it. */
  boolean isTuned() {
    return this == SLEEP_PERIOD || this == BACKOFF_EXPONENT || this == POWER_LEVEL;
  }

  /** Whether it is a trait of the model, so that one answer holds for ever. */
  boolean isFixed() {
    return this == HARDWARE || this == PEAK_POWER;
  }
}
