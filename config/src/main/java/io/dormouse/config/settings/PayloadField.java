package io.dormouse.config.settings;

import io.dormouse.config.schema.Setting;
import org.jspecify.annotations.Nullable;

/** One value of a payload, which is named by its place. */
public record PayloadField(
    @Setting(
            doc = "The name of its readings. Without one, the value is passed over.",
            pattern = StockProfile.CHANNEL,
            allowed = StockProfile.CHANNEL_IN_WORDS)
        @Nullable String channel,
    @Setting(
            doc =
                "How a binary payload packs it: unsigned, signed or float, its bits, and little- or big-endian.")
        @Nullable Type type,
    @Setting(
            doc =
                "Its first byte in a binary payload, counted from 0. Without this, it follows the field before.",
            min = "0",
            max = "255")
        @Nullable Integer at,
    @Setting(doc = "What one count adds to the value.", byDefault = "1") double perCount,
    @Setting(doc = "The value at a count of zero.", byDefault = "0") double offset,
    @Setting(
            doc = "The value's unit, such as °C.",
            pattern = StockProfile.UNIT,
            allowed = StockProfile.UNIT_IN_WORDS)
        @Nullable String unit,
    @Setting(doc = "The lowest valid value, once scaled. One below it is counted and skipped.")
        @Nullable Double min,
    @Setting(doc = "The highest valid value, once scaled.") @Nullable Double max) {

  public PayloadField {
    StockNodeSettings.Scale.checkRange(min, max);
  }

  public StockNodeSettings.Scale scale() {
    return new StockNodeSettings.Scale(perCount, offset, unit, min, max);
  }

  /** A packed number. Its name says all about it. */
  public enum Type {
    U8,
    I8,
    U16LE,
    U16BE,
    I16LE,
    I16BE,
    U24LE,
    U24BE,
    I24LE,
    I24BE,
    U32LE,
    U32BE,
    I32LE,
    I32BE,
    F32LE,
    F32BE,
    F64LE,
    F64BE;

    private final char kind = name().charAt(0);
    private final int bytes = Integer.parseInt(name().replaceAll("\\D", "")) / Byte.SIZE;
    private final boolean littleEndian = name().endsWith("LE");

    public int bytes() {
      return bytes;
    }

    public double read(byte[] payload, int at) {
      long bits = 0;
      for (int i = 0; i < bytes; i++) {
        bits = bits << Byte.SIZE | (payload[at + (littleEndian ? bytes - 1 - i : i)] & 0xFF);
      }
      int unused = Long.SIZE - Byte.SIZE * bytes;
      return switch (kind) {
        case 'U' -> (double) bits;
        case 'I' -> (double) (bits << unused >> unused);
        // By way of its digits, so that 21.4 does not become 21.399999618530273.
        default ->
            bytes == Float.BYTES
                ? Double.parseDouble(Float.toString(Float.intBitsToFloat((int) bits)))
                : Double.longBitsToDouble(bits);
      };
    }
  }
}
