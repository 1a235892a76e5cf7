package io.dormouse.radio.field;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ReplayWindowTest {
  @Property(tries = 30, seed = "1")
  void framesThatUrgentOnesOvertookInALossyQueueAreTakenOnceEach(@ForAll long seed) {
    Random random = new Random(seed);
    ReplayWindow window = new ReplayWindow(1);
    Queue<Long> queue = new ArrayDeque<>();
    List<Long> arrivals = new ArrayList<>();
    for (long number = 0; number < 5000; number++) {
      if (random.nextInt(20) == 0) {
        arrivals.add(number);
      } else if (queue.size() < 100) {
        queue.add(number);
      }
      if (random.nextInt(10) == 0 && !queue.isEmpty()) {
        arrivals.add(queue.remove());
      }
    }

    for (long number : arrivals) {
      assertThat(window.isFresh(number)).as("frame %d", number).isTrue();
      window.spend(number);
    }
    assertThat(arrivals).noneMatch(window::isFresh);
  }

  @Property(tries = 30, seed = "1")
  void noNumberIsTakenTwiceInAnyOrderOrAcrossRestarts(@ForAll long seed) {
    Random random = new Random(seed);
    ReplayWindow window = new ReplayWindow(1);
    List<Long> taken = new ArrayList<>();
    for (int round = 0; round < 3000; round++) {
      long number = round + random.nextInt(1 + random.nextInt(600));
      if (window.isFresh(number)) {
        window.spend(number);
        taken.add(number);
      }
      if (random.nextInt(500) == 0) {
        WireWriter stored = new WireWriter();
        window.write(stored);
        window = ReplayWindow.read(new WireReader(stored.toBytes()));
      }
    }

    assertThat(taken).hasSizeGreaterThan(300).doesNotHaveDuplicates();
  }

  @Test
  void aRecentGapSurvivesARestartAndAnAncientOneCloses() {
    ReplayWindow before = new ReplayWindow(1);
    before.spend(5);
    WireWriter stored = new WireWriter();
    before.write(stored);
    ReplayWindow after = ReplayWindow.read(new WireReader(stored.toBytes()));
    assertThat(LongStream.range(0, 7).filter(after::isFresh))
        .containsExactly(0L, 1L, 2L, 3L, 4L, 6L);

    after.spend(20_000);
    assertThat(after.isFresh(4)).isFalse();
  }
}
