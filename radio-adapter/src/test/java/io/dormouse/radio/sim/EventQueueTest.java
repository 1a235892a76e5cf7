package io.dormouse.radio.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.radio.time.VirtualScheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class EventQueueTest {
  @Property(tries = 50, seed = "5")
  void alarmsRunInOrderOfTimeThenOfSettingHoweverTheyAreMoved(@ForAll long seed) {
    Random random = new Random(seed);
    VirtualScheduler host = new VirtualScheduler();
    EventQueue eventQueue = new EventQueue(host);
    List<Map.Entry<Integer, Long>> ran = new ArrayList<>();
    List<EventQueue.Alarm> alarms =
        IntStream.range(0, 100)
            .mapToObj(i -> eventQueue.alarm(() -> ran.add(Map.entry(i, eventQueue.nanos()))))
            .toList();
    Map<Integer, Long> pending = new LinkedHashMap<>();
    eventQueue.start();
    for (int step = 0; step < 500; step++) {
      int alarm = random.nextInt(alarms.size());
      pending.remove(alarm);
      if (random.nextInt(4) == 0) {
        alarms.get(alarm).cancel();
      } else {
        pending.put(alarm, random.nextLong(50));
        alarms.get(alarm).set(pending.get(alarm));
      }
    }

    host.advance(Duration.ofNanos(50));

    assertThat(ran)
        .isEqualTo(pending.entrySet().stream().sorted(Map.Entry.comparingByValue()).toList());
  }
}
