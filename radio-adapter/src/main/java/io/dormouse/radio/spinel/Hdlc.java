package io.dormouse.radio.spinel;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/** HDLC-lite, which frames Spinel on a serial line. An instance reads one direction of a line. */
final class Hdlc {
  private static final int FLAG = 0x7E;
  private static final int ESCAPE = 0x7D;
  private static final int ESCAPE_MASK = 0x20;
  private static final int XON = 0x11;
  private static final int XOFF = 0x13;
  private static final int VENDOR_SPECIAL = 0xF8;
  private static final int TERMINAL_ESCAPE = 0x1B;
  private static final int FCS_BYTES = 2;
  private static final int LONGEST_FRAME_BYTES = 1300;

  /** What the register holds after a frame and its own check sequence. */
  private static final int GOOD_RESIDUE = 0xF0B8;

  private final byte[] frame = new byte[LONGEST_FRAME_BYTES + FCS_BYTES];
  private final Listener listener;
  private int length;
  private boolean escaped;

  /** What lies between two flags. */
  interface Listener {
    void onFrame(byte[] frame);

    /** Some chips print their boot messages on the same line. */
    void onText(String text);

    void onDamaged(String cause);
  }

  Hdlc(Listener listener) {
    this.listener = listener;
  }

  static byte[] encode(byte[] frame) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(frame.length + 8);
    out.write(FLAG);
    for (byte b : frame) {
      writeEscaped(out, b & 0xFF);
    }
    int fcs = ~crc(frame, frame.length);
    writeEscaped(out, fcs & 0xFF);
    writeEscaped(out, (fcs >> 8) & 0xFF);
    out.write(FLAG);
    return out.toByteArray();
  }

  /** Takes bytes cut anywhere. */
  void read(byte[] bytes) {
    for (byte b : bytes) {
      if (b == FLAG) {
        endFrame();
      } else if (b == ESCAPE && !escaped) {
        escaped = true;
      } else {
        if (length == frame.length) {
          endFrame();
        }
        frame[length++] = (byte) (escaped ? b ^ ESCAPE_MASK : b);
        escaped = false;
      }
    }
  }

  /** Judges the bytes since the last flag, as if another had come. */
  void endFrame() {
    int size = length;
    length = 0;
    escaped = false;
    if (size == 0) {
      return;
    }
    if (isText(size)) {
      listener.onText(new String(frame, 0, size, US_ASCII).replaceAll("\\p{Cntrl}+", " ").strip());
    } else if (size > FCS_BYTES && crc(frame, size) == GOOD_RESIDUE) {
      listener.onFrame(Arrays.copyOf(frame, size - FCS_BYTES));
    } else {
      listener.onDamaged(size + " bytes with a wrong HDLC check sequence");
    }
  }

  /** No frame passes for text, because a Spinel header has its top bit set. */
  private boolean isText(int size) {
    for (int i = 0; i < size; i++) {
      byte b = frame[i];
      if (b < ' ' && b != '\r' && b != '\n' && b != '\t' && b != TERMINAL_ESCAPE) {
        return false;
      }
    }
    return true;
  }

  private static void writeEscaped(ByteArrayOutputStream out, int b) {
    if (b == FLAG || b == ESCAPE || b == XON || b == XOFF || b == VENDOR_SPECIAL) {
      out.write(ESCAPE);
      out.write(b ^ ESCAPE_MASK);
    } else {
      out.write(b);
    }
  }

  /** The register of CRC-16/X-25. */
  private static int crc(byte[] bytes, int size) {
    int crc = 0xFFFF;
    for (int i = 0; i < size; i++) {
      crc ^= bytes[i] & 0xFF;
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        crc = (crc & 1) == 0 ? crc >> 1 : (crc >> 1) ^ 0x8408;
      }
    }
    return crc;
  }
}
