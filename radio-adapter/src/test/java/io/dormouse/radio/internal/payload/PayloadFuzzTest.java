package io.dormouse.radio.internal.payload;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.config.settings.StockProfile;
import io.dormouse.testbed.PayloadCases;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Damaged payloads under each kind of layout. {@code -Ddormouse.fuzz=100} makes it so much longer.
 */
public class PayloadFuzzTest {
  private static final int RUNS = 20_000 * Integer.getInteger("dormouse.fuzz", 1);
  private static final byte[] TELLING = "{}[]\":=,;.-+e \t\r\n\0\\#19°".getBytes(ISO_8859_1);
  private static final List<StockProfile> PROFILES =
      Stream.of(
              "{}",
              "{format: text, words: {on: 1}, fields: [{}, {channel: a, per-count: 2}]}",
              "{separator: '#', layouts: [{starts-with: 3c, skip: 2, fields: [{}]}]}",
              "{format: lpp}",
              "{fields: [{channel: a, type: f32le}], layouts: [{starts-with: 7f, fields: [{channel: b, at: 9, type: i24be}]}]}")
          .map(Sender::profile)
          .toList();

  @Test
  void nothingThrowsAndEveryReadingIsWellFormed() {
    Random random = new Random(1);
    List<byte[]> seeds =
        PayloadCases.ALL.stream()
            .flatMap(sent -> PayloadCases.frames(sent.payloads()).stream())
            .toList();
    int readings = 0;
    for (int run = 0; run < RUNS; run++) {
      ByteArrayOutputStream input = new ByteArrayOutputStream();
      input.write(random.nextInt(256));
      for (int frames = 1 + random.nextInt(6); frames > 0; frames--) {
        byte[] frame = damaged(seeds.get(random.nextInt(seeds.size())), random);
        input.write(random.nextInt(256));
        input.write(frame.length);
        input.writeBytes(frame);
      }
      readings += play(input.toByteArray());
    }

    assertThat(readings).isGreaterThan(RUNS / 4);
  }

  /** The entry point for a coverage-guided fuzzer such as Jazzer. */
  public static void fuzzerTestOneInput(byte[] input) {
    play(input);
  }

  /** A byte chooses the layout. Each frame then has a pause, a length and its data. */
  private static int play(byte[] input) {
    ByteBuffer in = ByteBuffer.wrap(input);
    Sender sender =
        new Sender(PROFILES.get(in.hasRemaining() ? (in.get() & 0xFF) % PROFILES.size() : 0));
    while (in.remaining() > 2) {
      Duration pause = ofMillis(25L * (in.get() & 0xFF));
      byte[] frame = new byte[Math.min(in.get() & 0xFF, in.remaining())];
      in.get(frame);
      sender.send(frame, pause);
    }
    sender.heard();
    sender.reader.finish();
    assertThat(sender.units.keySet())
        .as(() -> HexFormat.of().formatHex(input))
        .allMatch(channel -> channel.matches("[^\\p{Cc}]{1,72}"));
    return sender.readings.size();
  }

  private static byte[] damaged(byte[] whole, Random random) {
    int from = random.nextInt(4) == 0 ? random.nextInt(whole.length) : 0;
    int to = random.nextInt(4) == 0 ? from + 1 + random.nextInt(whole.length - from) : whole.length;
    byte[] frame = Arrays.copyOfRange(whole, from, to);
    for (int faults = random.nextInt(4); faults > 0; faults--) {
      frame[random.nextInt(frame.length)] =
          random.nextBoolean()
              ? TELLING[random.nextInt(TELLING.length)]
              : (byte) random.nextInt(256);
    }
    return frame;
  }
}
