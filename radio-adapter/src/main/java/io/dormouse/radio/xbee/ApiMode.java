package io.dormouse.radio.xbee;

import java.util.Arrays;
import java.util.Optional;

/** How frames are laid on the serial line: the module's AP setting. */
public enum ApiMode {
  /** AP=1. A delimiter may occur inside a frame. */
  PLAIN,
  /** AP=2. Delimiter, escape, XON and XOFF are escaped. */
  ESCAPED;

  static final int DELIMITER = 0x7E;
  static final int ESCAPE = 0x7D;
  static final int ESCAPE_MASK = 0x20;

  public static Optional<ApiMode> numbered(long number) {
    return Arrays.stream(values()).filter(mode -> mode.number() == number).findFirst();
  }

  public int number() {
    return this == PLAIN ? 1 : 2;
  }

  /** The frame as it goes on the line. */
  public byte[] encode(XBeeFrame frame) {
    byte[] body = frame.body();
    byte[] line = new byte[2 * (body.length + 3) + 1];
    line[0] = DELIMITER;
    int end = put(line, put(line, 1, body.length >> 8), body.length);
    int sum = 0;
    for (byte b : body) {
      end = put(line, end, b);
      sum += b;
    }
    return Arrays.copyOf(line, put(line, end, 0xFF - sum));
  }

  static boolean isSpecial(int b) {
    return b == DELIMITER || b == ESCAPE || b == 0x11 || b == 0x13;
  }

  private int put(byte[] line, int at, int b) {
    if (this == ESCAPED && isSpecial(b & 0xFF)) {
      line[at] = ESCAPE;
      line[at + 1] = (byte) (b ^ ESCAPE_MASK);
      return at + 2;
    }
    line[at] = (byte) b;
    return at + 1;
  }
}
