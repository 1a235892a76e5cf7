package io.dormouse.radio.spinel;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class SpinelCodecTest {
  private static final HexFormat HEX = HexFormat.of();

  private static List<SpinelFrame> read(byte[] bytes, int piece) {
    List<SpinelFrame> frames = new ArrayList<>();
    SpinelReader reader = new SpinelReader(frames::add, text -> {}, cause -> {});
    for (int i = 0; i < bytes.length; i += piece) {
      reader.read(Arrays.copyOfRange(bytes, i, Math.min(bytes.length, i + piece)));
    }
    return frames;
  }

  @Test
  void writesTheResetCommandAndPackedIntegers() {
    assertThat(HEX.formatHex(SpinelFrame.reset().toHdlc())).isEqualTo("7e800102eaf07e");
    assertThat(HEX.formatHex(new ValueWriter().packed(4619).toBytes())).isEqualTo("8b24");
  }

  @net.jqwik.api.Property(seed = "1", tries = 300)
  void aFrameSurvivesNoiseBeforeItAndAnyCuts(
      @ForAll @IntRange(max = 15) int transaction,
      @ForAll @IntRange(max = 2_097_151) int property,
      @ForAll @Size(max = 200) byte[] value,
      @ForAll @Size(max = 1500) byte[] noise,
      @ForAll @IntRange(min = 1, max = 40) int piece) {
    SpinelFrame frame = new SpinelFrame(transaction, SpinelFrame.IS, property, value);
    byte[] line = new ValueWriter().bytes(noise).bytes(frame.toHdlc()).toBytes();

    assertThat(read(line, piece)).last().usingRecursiveComparison().isEqualTo(frame);
  }

  @net.jqwik.api.Property(seed = "2", tries = 300)
  void aFlippedBitCostsOnlyItsOwnFrame(
      @ForAll @Size(max = 100) byte[] value, @ForAll @IntRange(max = 9999) int bit) {
    byte[] spoiled = new SpinelFrame(1, SpinelFrame.IS, 113, value).toHdlc();
    spoiled[bit / 8 % spoiled.length] ^= (byte) (1 << bit % 8);
    byte[] next = SpinelFrame.get(Property.CAPS).inTransaction(2).toHdlc();

    assertThat(read(new ValueWriter().bytes(spoiled).bytes(next).toBytes(), 7))
        .extracting(SpinelFrame::transaction)
        .containsExactly(2);
  }

  @Test
  void theDumpNamesTextAndAFrameThatIsCutShort() {
    assertThat(SpinelDump.describe(HEX.parseHex("626f6f740d0a7e80060070ee747e7e8006")))
        .extracting(fields -> fields.keySet().iterator().next())
        .containsExactly("error", "tid", "error");
  }

  /** A longer run: {@code -Ddormouse.fuzz.rounds=2000000}. */
  @Test
  void nonsenseWithValidCheckSequencesNeverBreaksTheDriver() {
    Random random = new Random(802_154);
    RcpBench bench = new RcpBench();
    bench.start();
    int rounds = Integer.getInteger("dormouse.fuzz.rounds", 10_000);
    int settled = 0;
    for (int i = 0; i < rounds; i++) {
      byte[] line = nonsense(random);
      assertThat(SpinelDump.describe(line)).isNotEmpty();
      bench.cable.radioEnd().write(line);
      bench.send();
      bench.time.advance(Duration.ofMillis(random.nextInt(20)));
      settled += bench.outcomes.size();
      List.of(
              bench.outcomes,
              bench.heard.frames,
              bench.heard.statuses,
              bench.heard.damage,
              bench.air.sent())
          .forEach(List::clear);
    }
    bench.waitSeconds(10);

    assertThat(settled + bench.outcomes.size()).isEqualTo(rounds);
    bench.assertWorks();
  }

  private static byte[] nonsense(Random random) {
    byte[] value = new byte[random.nextInt(30)];
    random.nextBytes(value);
    if (random.nextBoolean()) {
      value = VirtualRcp.reception(new ValueWriter(), value, random.nextInt(), 0).toBytes();
      value[random.nextInt(value.length)] ^= (byte) random.nextInt(3);
      return new SpinelFrame(0, SpinelFrame.IS, Property.STREAM_RAW.code(), value).toHdlc();
    }
    int property = Property.values()[random.nextInt(Property.values().length)].code();
    return new SpinelFrame(random.nextInt(18), random.nextInt(10), property, value).toHdlc();
  }
}
