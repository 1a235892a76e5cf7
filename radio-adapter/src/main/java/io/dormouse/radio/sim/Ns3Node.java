package io.dormouse.radio.sim;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One node as the ns-3 harness describes it.
 *
 * @param parent null without a route
 * @param readings that wait in its queue or its log
 * @param crystal its count since it booted
 */
record Ns3Node(
    boolean running,
    RadioUsage usage,
    @Nullable NodeId parent,
    int hops,
    int readings,
    Duration crystal,
    NodeSettings settings,
    List<NodeId> schedules) {

  static Ns3Node parse(String[] line) {
    Iterator<String> words = List.of(line).iterator();
    IntSupplier number = () -> Integer.parseInt(words.next());
    boolean running = number.getAsInt() != 0;
    long poweredNanos = Long.parseLong(words.next());
    Map<Cause, Double> joules = new EnumMap<>(Cause.class);
    for (Cause cause : Cause.values()) {
      joules.put(cause, Double.parseDouble(words.next()));
    }
    int parent = number.getAsInt();
    int hops = number.getAsInt();
    int readings = number.getAsInt();
    Duration crystal = Duration.ofNanos(1000 * Long.parseLong(words.next()));
    NodeSettings settings = settings(number);
    List<NodeId> schedules = new ArrayList<>();
    words.forEachRemaining(word -> schedules.add(NodeId.ofShort(Integer.parseInt(word))));
    return new Ns3Node(
        running,
        new RadioUsage(poweredNanos, 0, 0, 0, joules),
        hops == 0 ? null : NodeId.ofShort(parent),
        hops,
        readings,
        crystal,
        settings,
        schedules);
  }

  double joules() {
    return usage.joules();
  }

  /**
   * The knobs that are numbers, in the order of the field protocol. A node that never ran has none.
   */
  private static NodeSettings settings(IntSupplier number) {
    int[] knobs = IntStream.generate(number).limit(10).toArray();
    return knobs[0] == 0
        ? NodeSettings.NONE
        : NodeSettings.of(Knob.DUTY, new DutyCycle(knobs[0]))
            .with(Knob.DATA_WINDOW, knobs[1])
            .with(Knob.SYNC_WINDOW, knobs[2])
            .with(Knob.SOLE_SCHEDULE, knobs[3] != 0)
            .with(Knob.TX_POWER_DBM, knobs[4])
            .with(Knob.EVENT_HOLD, Duration.ofMillis(knobs[5]))
            .with(Knob.REPORT_PERIOD, Duration.ofMillis(knobs[6]))
            .with(Knob.WAKE_OFFSET, Duration.ofMillis(knobs[7]))
            .with(Knob.BURST, knobs[8])
            .with(Knob.CLOCK_AVERAGING, knobs[9] != 0);
  }
}
