package io.dormouse.radio.link;

/**
 * How to drive a serial line. The format is always 8N1.
 *
 * @param rtsCts whether to use hardware flow control
 * @param dtr whether to assert DTR, without which some USB dongles stay silent
 */
public record SerialOptions(int baud, boolean rtsCts, boolean dtr) {
  /** No flow control, and DTR asserted. */
  public static SerialOptions at(int baud) {
    return new SerialOptions(baud, false, true);
  }
}
