package io.dormouse.radio.internal.payload;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.dormouse.config.settings.PayloadField;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Reads the packed numbers that a layout declares. */
final class PackedFields {
  private PackedFields() {}

  /**
   * The values of the fields that name a channel.
   *
   * @param start the first field's place, unless it names its own
   * @param recognised whether the frame's first bytes have shown it to be of this kind. If not,
   *     only its length can.
   */
  static List<Value> read(
      byte[] payload, List<PayloadField> fields, int start, boolean recognised) {
    List<Value> values = new ArrayList<>(fields.size());
    int at = start;
    int length = 0;
    for (PayloadField field : fields) {
      PayloadField.Type type = requireNonNull(field.type());
      at = requireNonNullElse(field.at(), at);
      if (field.channel() != null && at + type.bytes() <= payload.length) {
        values.add(new Value(field.channel(), type.read(payload, at), null, field.scale()));
      }
      at += type.bytes();
      length = Math.max(length, at);
    }
    if (payload.length < length || !(recognised || isPadding(payload, length))) {
      throw new UnreadableException(
          "it has %d bytes, but payload.fields describes %d; a field without a channel passes bytes over"
              .formatted(payload.length, length));
    }
    return values;
  }

  /** Compilers pad a struct with zeros. */
  private static boolean isPadding(byte[] payload, int from) {
    return IntStream.range(from, payload.length).allMatch(at -> payload[at] == 0);
  }
}
