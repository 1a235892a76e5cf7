package io.dormouse.radio.xbee;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds frames in bytes that may be cut anywhere and damaged anywhere.
 *
 * <p>A failed candidate gives up only its delimiter, and the search goes on from the next byte. So
 * a false or cut-off header cannot swallow the frames behind it.
 */
public final class FrameDecoder {
  /** Twice the longest data frame. */
  private static final int MAX_BODY_BYTES = 255;

  // What reading a candidate gives, other than the position of its end.
  private static final int INCOMPLETE = -1;
  private static final int BAD_LENGTH = -2;
  private static final int BAD_CHECKSUM = -3;
  private static final int CUT_SHORT = -4;

  private final Listener listener;
  private final boolean detects;
  private @Nullable ApiMode mode;
  private byte[] buffer = new byte[512];
  private int start;
  private int end;
  private boolean inDamage;

  /** The last candidate read: its length field, body and checksum, unescaped. */
  private final byte[] candidate = new byte[MAX_BODY_BYTES + 3];

  private boolean sawEscape;
  private boolean sawSpecial;

  /** With no mode, frames of either are accepted. */
  public FrameDecoder(@Nullable ApiMode mode, Listener listener) {
    this.mode = mode;
    this.detects = mode == null;
    this.listener = listener;
  }

  /** The mode given, or that of the last frame that could be read in only one. */
  public Optional<ApiMode> mode() {
    return Optional.ofNullable(mode);
  }

  public void accept(byte[] bytes) {
    int kept = end - start;
    byte[] target = kept + bytes.length > buffer.length ? new byte[kept + bytes.length] : buffer;
    System.arraycopy(buffer, start, target, 0, kept);
    System.arraycopy(bytes, 0, target, kept, bytes.length);
    buffer = target;
    start = 0;
    end = kept + bytes.length;
    scan(false);
  }

  /** Whether bytes are held back that {@link #onQuiet} may release. */
  public boolean isWaiting() {
    return start < end;
  }

  /**
   * Releases whole frames that wait behind an unfinished one. An unfinished one with nothing behind
   * it is kept, since its rest may only be late.
   */
  public void onQuiet() {
    scan(true);
  }

  /** Ends the input. */
  public void finish() {
    scan(true);
    if (isWaiting()) {
      start = end;
      listener.onDamaged(describe(CUT_SHORT));
    }
  }

  private void scan(boolean quiet) {
    while (start < end) {
      if (buffer[start] != ApiMode.DELIMITER) {
        start++;
        if (!inDamage) {
          inDamage = true;
          listener.onDamaged("bytes outside any frame");
        }
        continue;
      }
      int result = judge(quiet);
      if (result == INCOMPLETE) {
        return;
      }
      inDamage = result < 0;
      if (inDamage) {
        start++;
        listener.onDamaged(describe(result));
      } else {
        deliver(result);
      }
    }
  }

  /** Decides on the candidate at {@code start}, and leaves a good one in {@link #candidate}. */
  private int judge(boolean quiet) {
    // A plain frame read as an escaped one runs into the next delimiter, whereas the reverse passes
    // its checksum once in 256 times. So the escaped reading goes first until the mode is known.
    ApiMode reading = mode == null ? ApiMode.ESCAPED : mode;
    int result = read(start, reading);
    boolean failed = result < 0 && (result != INCOMPLETE || quiet);
    if (detects && failed && !(mode == ApiMode.ESCAPED && sawEscape)) {
      reading = reading == ApiMode.PLAIN ? ApiMode.ESCAPED : ApiMode.PLAIN;
      int second = read(start, reading);
      result = second >= 0 || second == INCOMPLETE ? second : result;
    }
    if (result == INCOMPLETE) {
      return quiet && holdsFrame(end) ? CUT_SHORT : INCOMPLETE;
    }
    if (result >= 0 && reading == ApiMode.PLAIN && sawSpecial) {
      result = unlessCutShort(result, quiet);
    }
    if (result >= 0 && detects && (reading == ApiMode.PLAIN ? sawSpecial : sawEscape)) {
      mode = reading;
    }
    return result;
  }

  /**
   * One cut-off plain frame in 256 passes its checksum with the bytes of the next. It gives itself
   * away: a good frame starts inside it, and none starts after it.
   */
  private int unlessCutShort(int frameEnd, boolean quiet) {
    boolean followed = frameEnd < end ? buffer[frameEnd] == ApiMode.DELIMITER : quiet;
    for (int at = start + 1; at < frameEnd && !followed; at++) {
      if (buffer[at] == ApiMode.DELIMITER) {
        int inner = readEither(at);
        if (inner >= 0) {
          return frameEnd < end ? CUT_SHORT : INCOMPLETE;
        }
        if (inner == INCOMPLETE && !quiet) {
          return INCOMPLETE;
        }
      }
    }
    return read(start, ApiMode.PLAIN);
  }

  private boolean holdsFrame(int limit) {
    for (int at = start + 1; at < limit; at++) {
      if (buffer[at] == ApiMode.DELIMITER && readEither(at) >= 0) {
        return true;
      }
    }
    return false;
  }

  private int readEither(int at) {
    int plain = read(at, ApiMode.PLAIN);
    return plain < 0 && detects ? Math.max(plain, read(at, ApiMode.ESCAPED)) : plain;
  }

  private int read(int delimiter, ApiMode reading) {
    sawEscape = false;
    sawSpecial = false;
    int at = delimiter + 1;
    int sum = 0;
    for (int count = 0, needed = 3; count < needed; count++) {
      if (at == end) {
        return INCOMPLETE;
      }
      int b = buffer[at++] & 0xFF;
      sawSpecial |= ApiMode.isSpecial(b);
      if (reading == ApiMode.ESCAPED && b == ApiMode.DELIMITER) {
        return CUT_SHORT;
      }
      if (reading == ApiMode.ESCAPED && b == ApiMode.ESCAPE) {
        if (at == end) {
          return INCOMPLETE;
        }
        b = (buffer[at++] & 0xFF) ^ ApiMode.ESCAPE_MASK;
        if (!ApiMode.isSpecial(b)) {
          return CUT_SHORT;
        }
        sawEscape = true;
      }
      candidate[count] = (byte) b;
      if (count > 1) {
        sum += b;
      } else if ((count == 0) != (b == 0)) {
        // Lengths run from 00 01 to 00 FF.
        return BAD_LENGTH;
      } else {
        needed += b;
      }
    }
    return (sum & 0xFF) == 0xFF ? at : BAD_CHECKSUM;
  }

  private void deliver(int frameEnd) {
    byte[] body = Arrays.copyOfRange(candidate, 2, 2 + (candidate[1] & 0xFF));
    start = frameEnd;
    if (body.length < FrameType.of(body[0]).dataOffset()) {
      listener.onDamaged("a frame of type %02x is too short for its fields".formatted(body[0]));
    } else {
      listener.onFrame(new XBeeFrame(body));
    }
  }

  private static String describe(int failure) {
    return switch (failure) {
      case BAD_LENGTH -> "a frame has an impossible length";
      case BAD_CHECKSUM -> "a frame has a bad checksum";
      default -> "a frame is cut short";
    };
  }

  /** Takes what the decoder finds, in order. */
  public interface Listener {
    void onFrame(XBeeFrame frame);

    /** Called once for a damaged frame, or for a run of stray bytes. */
    void onDamaged(String cause);
  }
}
