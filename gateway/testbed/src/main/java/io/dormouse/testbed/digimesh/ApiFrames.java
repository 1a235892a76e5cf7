package io.dormouse.testbed.digimesh;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.function.Consumer;

/** Frames in API mode 2, to and from the bytes of a serial line. */
final class ApiFrames {
  private static final int DELIMITER = 0x7E;
  private static final int ESCAPE = 0x7D;

  private final ByteArrayOutputStream partial = new ByteArrayOutputStream();
  private boolean escaped;

  static byte[] encode(byte[] body) {
    ByteArrayOutputStream plain = new ByteArrayOutputStream();
    plain.write(0);
    plain.write(body.length);
    plain.writeBytes(body);
    plain.write(0xFF - sum(body));
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    line.write(DELIMITER);
    for (byte b : plain.toByteArray()) {
      boolean special = b == DELIMITER || b == ESCAPE || b == 0x11 || b == 0x13;
      line.writeBytes(special ? new byte[] {ESCAPE, (byte) (b ^ 0x20)} : new byte[] {b});
    }
    return line.toByteArray();
  }

  /** Hands on the body of each frame that these bytes complete. */
  void decode(byte[] bytes, Consumer<byte[]> bodies) {
    for (byte b : bytes) {
      if (b == DELIMITER) {
        partial.reset();
      } else if (b != ESCAPE) {
        partial.write(escaped ? b ^ 0x20 : b);
        byte[] frame = partial.toByteArray();
        if (frame.length > 3
            && frame.length == (frame[1] & 0xFF) + 3
            && sum(Arrays.copyOfRange(frame, 2, frame.length)) == 0xFF) {
          bodies.accept(Arrays.copyOfRange(frame, 2, frame.length - 1));
        }
      }
      escaped = b == ESCAPE;
    }
  }

  private static int sum(byte[] bytes) {
    int sum = 0;
    for (byte b : bytes) {
      sum += b;
    }
    return sum & 0xFF;
  }
}
