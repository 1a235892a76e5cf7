package io.dormouse.config.settings;

import static java.util.Objects.requireNonNullElse;

import io.dormouse.config.schema.Schema;
import io.dormouse.config.schema.Setting;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How the data that a node's own program sends becomes readings. */
public record PayloadSettings(
    @Setting(
            doc =
                "What payloads hold. With auto, they are binary if the fields have types, and otherwise text. With none, they are passed over.",
            byDefault = "auto")
        Format format,
    @Setting(doc = "The values in their order. In text, they name the values by their places.")
        List<PayloadField> fields,
    @Setting(
            doc = "The text between two values. Without it, all the usual separators are.",
            pattern = "[^\\r\\n\\d]{1,8}",
            allowed = "up to 8 characters, and no digit")
        @Nullable String separator,
    @Setting(
            doc = "The numbers that words stand for, such as {open: 1, closed: 0}.",
            pattern = "\\p{L}[\\p{L}\\d_-]{0,31}",
            allowed = "a word")
        Map<String, Double> words,
    @Setting(
            doc =
                "For a node that sends several kinds of frame. The first that fits a frame is used.")
        List<Layout> layouts) {

  static final PayloadSettings DEFAULT = Schema.of(PayloadSettings.class).parse("{}");

  public PayloadSettings {
    format = format.given(fields);
    if (format == Format.BINARY && fields.isEmpty() && layouts.isEmpty()) {
      throw new IllegalArgumentException("fields: the format binary needs fields or layouts");
    }
    format.check(fields);
    for (int i = 0; i < layouts.size(); i++) {
      try {
        layouts.get(i).formatWithin(format).check(layouts.get(i).fields());
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(
            "layouts: in item " + (i + 1) + ", " + e.getMessage(), e);
      }
    }
    words = StockProfile.inLowerCase(words);
  }

  /** What a payload holds. */
  public enum Format {
    AUTO,
    TEXT,
    BINARY,
    /** Cayenne Low Power Payload. */
    LPP,
    NONE;

    private Format given(List<PayloadField> fields) {
      return this == AUTO && fields.stream().anyMatch(field -> field.type() != null)
          ? BINARY
          : this;
    }

    private void check(List<PayloadField> fields) {
      if (this == LPP && !fields.isEmpty()) {
        throw new IllegalArgumentException(
            "fields: the format lpp names its own values; leave these out");
      }
      Set<String> channels = new HashSet<>();
      for (PayloadField field : fields) {
        if (this == BINARY && field.type() == null) {
          throw new IllegalArgumentException(
              "fields: each field of a binary payload needs a type, such as u8 or i16be");
        }
        if (field.channel() != null && !channels.add(field.channel())) {
          throw new IllegalArgumentException(
              "fields: the channel '" + field.channel() + "' is named twice");
        }
      }
    }
  }

  /** One kind of frame, which is a whole message. */
  public record Layout(
      @Setting(
              doc = "The first bytes of such a frame.",
              allowed = "bytes in hex, with ?? for any, such as 7f ?? 01")
          BytePattern startsWith,
      @Setting(
              doc = "The last bytes of a whole frame. One that lacks them is not read.",
              allowed = "bytes in hex, with ?? for any")
          @Nullable BytePattern endsWith,
      @Setting(doc = "What such a frame holds, if not what the payload's format says.")
          @Nullable Format format,
      @Setting(
              doc = "How many bytes of a header come before its values.",
              byDefault = "0",
              min = "0",
              max = "255")
          int skip,
      @Setting(doc = "Its values in their order. A binary frame without any is passed over.")
          List<PayloadField> fields) {

    public Format formatWithin(Format payloadFormat) {
      return requireNonNullElse(format, payloadFormat).given(fields);
    }
  }
}
