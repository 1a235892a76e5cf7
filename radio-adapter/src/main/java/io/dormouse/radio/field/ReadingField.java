package io.dormouse.radio.field;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.analytics.model.Reading;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A reading as it travels.
 *
 * @param sequence counts the node's readings since it booted, from 0
 * @param age when the frame was sealed; the frame's transit time adds the rest
 * @param resent whether the node has sent it before, and was asked for it again
 */
record ReadingField(
    long sequence, Duration age, boolean critical, List<Reading.Value> values, boolean resent)
    implements Message.Item {
  private static final int RESENT = 1;
  private static final int MAX_NAME_BYTES = 24;

  /** A reading that is sent for the first time. */
  ReadingField(long sequence, Duration age, boolean critical, List<Reading.Value> values) {
    this(sequence, age, critical, values, false);
  }

  /** The reading as it is on arrival. */
  Reading after(Duration transit, int missedBefore) {
    return new Reading(values, age.plus(transit), critical, missedBefore, resent);
  }

  WireWriter encode() {
    WireWriter out = new WireWriter().number(sequence).millis(age);
    out.u8(values.size() << 1 | (critical ? 1 : 0));
    for (Reading.Value value : values) {
      byte[] name = value.channel().getBytes(UTF_8);
      if (!isName(name)) {
        throw new IllegalArgumentException(
            "a channel's name is 1 to 24 letters, digits, '_', '-' or '.', unlike "
                + value.channel());
      }
      out.u8(name.length).bytes(name).decimal(value.value());
    }
    return resent ? out.u8(RESENT) : out;
  }

  static ReadingField read(WireReader in) {
    long sequence = in.number();
    Duration age = in.millis();
    int packed = in.u8();
    List<Reading.Value> values = new ArrayList<>();
    while (values.size() < packed >> 1) {
      byte[] name = in.bytes(in.u8());
      if (!isName(name)) {
        throw new MalformedException("a channel's name is not 1 to 24 plain characters");
      }
      values.add(new Reading.Value(new String(name, UTF_8), in.decimal()));
    }
    boolean resent = in.hasMore() && in.u8() == RESENT;
    return new ReadingField(sequence, age, (packed & 1) != 0, values, resent);
  }

  private static boolean isName(byte[] name) {
    for (byte c : name) {
      if (c < 0 || !(Character.isLetterOrDigit(c) || c == '_' || c == '-' || c == '.')) {
        return false;
      }
    }
    return name.length >= 1 && name.length <= MAX_NAME_BYTES;
  }
}
