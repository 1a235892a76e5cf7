package io.dormouse.radio.internal.payload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.StringJoiner;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Seeded messages in every style, cut anywhere. */
class PayloadPropertiesTest {
  private static final List<String> KEYS = List.of("T", "hum", "Bat_V", "p1", "Lux");
  private static final List<String> SEPARATORS = List.of(",", ", ", ";", " ", "\t", "|");
  private static final List<String> UNITS = List.of("", "", "V", " V", "%", " °C", "hPa");

  @Property(seed = "1", tries = 1000)
  void linesAreReadWhereverTheyAreCut(@ForAll long seed) {
    Sketch sketch = new Sketch(new Random(seed), "\r\n");
    Sender sender = new Sender();
    StringJoiner frames = new StringJoiner("¦");
    for (byte[] frame : sketch.cut(sketch.print(1 + sketch.random.nextInt(20)))) {
      sender.send(frame, ofMillis(sketch.random.nextInt(30)));
      frames.add(new String(frame, UTF_8));
    }

    assertThat(sender.heard())
        .as("%s %s", sender.hints, frames)
        .isEqualTo(String.join(" ", sketch.readings));
  }

  @Property(seed = "2", tries = 1000)
  void aSenderThatEndsNoLinesIsRead(@ForAll long seed) {
    Sketch sketch = new Sketch(new Random(seed), "");
    Sender sender = new Sender();
    Duration period = ofMillis(300 + sketch.random.nextInt(6000));
    for (int i = 0; i < 10; i++) {
      sender.send(sketch.print(1), period);
    }

    assertThat(sender.heard()).as("%s", sketch.text).isEqualTo(String.join(" ", sketch.readings));
  }

  /** The cut is after the first value, since a loss within it leaves a line of the same shape. */
  @Property(seed = "3", tries = 1000)
  void aLineThatLosesItsStartOrEndGivesNoWrongNumber(@ForAll long seed) {
    Sketch sketch = new Sketch(new Random(seed), "\n");
    Sender sender = new Sender();
    for (int i = 0; i < 30; i++) {
      byte[] line = sketch.print(1);
      int earliest = Math.min(sketch.firstValueEnd + 1, line.length - 1);
      int cut = earliest + sketch.random.nextInt(line.length - earliest);
      int lost = i % 4 == 3 ? sketch.random.nextInt(2) : -1;
      sender.send(lost == 0 ? new byte[0] : Arrays.copyOf(line, cut), ofMillis(20));
      sender.send(
          lost == 1 ? new byte[0] : Arrays.copyOfRange(line, cut, line.length), ofSeconds(10));
    }

    assertThat(sender.readings)
        .as("%s", sketch.text)
        .isSubsetOf(sketch.readings)
        .hasSizeGreaterThanOrEqualTo(sketch.readings.size() / 2);
  }

  @Property(seed = "4", tries = 500)
  void packedNumbersComeBackAsTheyWereWritten(
      @ForAll short first, @ForAll int second, @ForAll float third, @ForAll boolean little) {
    byte[] payload =
        ByteBuffer.allocate(10)
            .order(little ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN)
            .putShort(first)
            .putInt(second)
            .putFloat(third)
            .array();
    Sender sender =
        new Sender(
            Sender.profile(
                "{fields: [{channel: a, type: i16%1$s}, {channel: b, type: u32%1$s}, {channel: c, type: f32%1$s}]}"
                    .formatted(little ? "le" : "be")));
    sender.send(payload, Duration.ZERO);

    assertThat(sender.readings)
        .hasSize(3)
        .startsWith("a=" + first, "b=" + Integer.toUnsignedLong(second));
    assertThat(Float.parseFloat(sender.readings.get(2).substring(2))).isEqualTo(third);
  }

  /** Prints the same channels in one random style, with new numbers each time. */
  private static final class Sketch {
    final Random random;
    final List<String> readings = new ArrayList<>();
    final StringBuilder text = new StringBuilder();
    int firstValueEnd;

    private final String end;
    private final int style;
    private final int channels;
    private final int decimals;
    private final String separator;
    private final String unit;

    Sketch(Random random, String end) {
      this.random = random;
      this.end = end;
      style = random.nextInt(4);
      channels = 1 + random.nextInt(KEYS.size());
      separator = style == 3 ? "," : SEPARATORS.get(random.nextInt(SEPARATORS.size()));
      decimals = random.nextInt(3);
      unit = style == 3 ? "" : UNITS.get(random.nextInt(UNITS.size()));
    }

    byte[] print(int lines) {
      StringBuilder out = new StringBuilder();
      for (int line = 0; line < lines; line++) {
        out.append(style == 3 ? "{" : "");
        for (int i = 0; i < channels; i++) {
          BigDecimal value = BigDecimal.valueOf(random.nextInt(-2000, 20_000), decimals);
          String key = KEYS.get(i);
          out.append(i == 0 ? "" : separator)
              .append(List.of("", key + "=", key + ": ", "\"" + key + "\":").get(style))
              .append(value.toPlainString())
              .append(unit);
          firstValueEnd =
              i == 0
                  ? out.toString().getBytes(UTF_8).length + separator.length() - 1
                  : firstValueEnd;
          readings.add(
              Sender.show(
                  style == 0 ? "field" + (i + 1) : key.toLowerCase(Locale.ROOT),
                  value.doubleValue()));
        }
        out.append(style == 3 ? "}" : "").append(end);
      }
      text.append(out).append('¶');
      return out.toString().getBytes(UTF_8);
    }

    List<byte[]> cut(byte[] bytes) {
      List<byte[]> frames = new ArrayList<>();
      int longest = 1 + random.nextInt(100);
      for (int at = 0; at < bytes.length; ) {
        int next = Math.min(bytes.length, at + 1 + random.nextInt(longest));
        frames.add(Arrays.copyOfRange(bytes, at, next));
        at = next;
      }
      return frames;
    }
  }
}
