package io.dormouse.radio.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ListenPatternTest {
  private static final int PERIOD = 200;

  @Property(tries = 200, seed = "11")
  void arithmeticAgreesWithCountingTickByTick(@ForAll long seed) {
    Random random = new Random(seed);
    int wakeUp = random.nextInt(4);
    boolean[] on = new boolean[PERIOD];
    boolean[] listening = new boolean[PERIOD];
    ListenPattern.Builder builder = new ListenPattern.Builder(PERIOD, wakeUp);
    for (int spans = random.nextInt(6); spans > 0; spans--) {
      int start = random.nextInt(-PERIOD, 2 * PERIOD);
      int length = random.nextInt(1, 80);
      builder.listen(start, length);
      IntStream.range(start - wakeUp, start + length)
          .forEach(t -> on[Math.floorMod(t, PERIOD)] = true);
      IntStream.range(start, start + length)
          .forEach(t -> listening[Math.floorMod(t, PERIOD)] = true);
    }
    ListenPattern pattern = builder.build();

    for (int from = -PERIOD; from < 2 * PERIOD; from++) {
      int until = from + random.nextInt(random.nextBoolean() ? 5 : 3 * PERIOD);
      int phase = Math.floorMod(from, PERIOD);
      if (listening[phase] || !on[phase]) {
        assertThat(pattern.listensAt(from)).as("at %d", from).isEqualTo(listening[phase]);
      }
      assertThat(pattern.onBetween(from, until))
          .isEqualTo(
              IntStream.range(from, until).filter(t -> on[Math.floorMod(t, PERIOD)]).count());
    }
  }
}
