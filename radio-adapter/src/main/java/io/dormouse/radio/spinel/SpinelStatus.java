package io.dormouse.radio.spinel;

/** The values of {@link Property#LAST_STATUS}. */
final class SpinelStatus {
  static final int OK = 0;
  static final int INVALID_STATE = 4;
  static final int PARSE_ERROR = 9;
  static final int NO_MEMORY = 11;
  static final int UNKNOWN_PROPERTY = 13;
  static final int NO_ACK = 17;
  static final int CHANNEL_BUSY = 18;
  static final int POWER_ON = 112;
  private static final int LAST_RESET_CAUSE = 127;

  private SpinelStatus() {}

  static boolean isReset(int status) {
    return status >= POWER_ON && status <= LAST_RESET_CAUSE;
  }

  static String describe(int status) {
    return switch (status) {
      case OK -> "ok";
      case INVALID_STATE -> "invalid state";
      case PARSE_ERROR -> "parse error";
      case NO_MEMORY -> "no memory";
      case UNKNOWN_PROPERTY -> "unknown property";
      case NO_ACK -> "no acknowledgement";
      case CHANNEL_BUSY -> "channel busy";
      case POWER_ON -> "power-on reset";
      default -> (isReset(status) ? "reset cause " : "status ") + status;
    };
  }
}
