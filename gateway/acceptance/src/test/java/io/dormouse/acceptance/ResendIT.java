package io.dormouse.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.Traffic;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.field.FieldDialect;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.time.VirtualScheduler;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** C agents with logs, each taking a reading a minute, and the gateway's half of the protocol. */
class ResendIT {
  private static final SiteKey KEY = SiteKey.parse("000102030405060708090a0b0c0d0e0f");
  private static final int SIDE = 4;

  private final VirtualScheduler clock = new VirtualScheduler();
  private final DurableMap store = DurableMap.inMemory();
  private final Map<NodeId, List<Duration>> takenAt = new HashMap<>();
  private final Map<NodeId, List<Integer>> arrived = new HashMap<>();
  private final Map<NodeId, Traffic> traffic = new HashMap<>();
  private final long startedAtNanos = System.nanoTime();
  @TempDir Path folder;
  @AutoClose private AgentGrid grid;

  @Test
  void everyReadingArrivesOnceAndWithItsTimeThroughAStoppedGatewayAndAFailingRelay()
      throws IOException {
    grid = new AgentGrid(SIDE, AgentProcess.build(folder), KEY, folder, clock);
    readFor(3);
    startGateway();
    readFor(12);
    grid.gateway.close();
    grid.gateway = null;
    int overflows = grid.overflows;
    readFor(10);
    startGateway();
    readFor(3);
    grid.gateway.close();
    startGateway();
    readFor(30);
    assertThat(grid.overflows).as("frames that the catch-up has crowded out").isEqualTo(overflows);

    grid.mute(grid.ids().get(SIDE), Duration.ofMinutes(3));
    readFor(2);
    clock.advance(Duration.ofMinutes(70));

    for (NodeId node : grid.ids()) {
      assertThat(arrived.get(node))
          .as("the readings of %s", node)
          .containsExactlyInAnyOrderElementsOf(IntStream.range(0, 60).boxed().toList());
      assertThat(traffic.get(node).lost()).isZero();
      assertThat(traffic.get(node).latencyP95().orElseThrow()).isLessThan(Duration.ofMinutes(1));
    }
  }

  private void startGateway() {
    traffic.clear();
    grid.gateway = new FieldDialect(grid, clock, KEY, store, new Listener());
  }

  /** A reading's value is its place among its node's. */
  private void readFor(int minutes) {
    for (int minute = 0; minute < minutes; minute++) {
      for (NodeId node : grid.ids()) {
        List<Duration> times = takenAt.computeIfAbsent(node, id -> new ArrayList<>());
        grid.read(node, times.size());
        times.add(clock.uptime());
        clock.advance(Duration.ofMinutes(1).dividedBy(grid.ids().size()));
      }
    }
  }

  private final class Listener implements FieldListener {
    @Override
    public void onReading(NodeId node, Reading reading) {
      int value = (int) reading.values().get(0).value();
      // An agent's clock also counts the time that the test has really taken.
      Duration slack = Duration.ofNanos(System.nanoTime() - startedAtNanos).plusMillis(100);
      Duration age = clock.uptime().minus(takenAt.get(node).get(value));
      assertThat(reading.age()).isCloseTo(age, slack);
      arrived.computeIfAbsent(node, id -> new ArrayList<>()).add(value);
      traffic.put(node, traffic.getOrDefault(node, Traffic.NONE).plus(reading, clock.now()));
    }

    @Override
    public boolean admits(NodeId node, Capabilities.Kind kind) {
      return true;
    }

    @Override
    public void onRejected(Rejection kind, String detail) {
      throw new AssertionError(detail);
    }

    @Override
    public void onHello(NodeId node, Capabilities capabilities) {}

    @Override
    public void onReport(NodeId node, Report report) {}

    @Override
    public void onSettings(NodeId node, int version, NodeSettings inForce, Set<Knob<?>> refused) {}
  }
}
