package io.dormouse.gateway.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.radio.sim.NodeTruth;
import io.dormouse.radio.sim.Results;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class UnificationLoopTest {
  private static final Duration STEP = Duration.ofSeconds(10);

  /** More sites with -Ddormouse.seeds=40. */
  static IntStream seeds() {
    return IntStream.rangeClosed(1, Integer.getInteger("dormouse.seeds", 4));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void reachesOneScheduleAndCutsOffNobodyDespiteLossAndARestart(int seed) {
    int nodes = 20 + seed * 7 % 11;
    boolean sinkSleeps = seed % 2 == 0;
    Scenario site =
        Scenarios.parse(
            """
            duration: 3h
            radio: cc2420
            sink: %s
            boot: {spread: 10min}
            topology: {kind: random, nodes: %d, side: 150m, range: 35m}
            link-loss: 20%%
            mac: {duty: 5%%}
            traffic: [{from: all, every: 10min}]
            """
                .formatted(sinkSleeps ? "sleeps" : "always-on", nodes));
    ClosedLoop loop =
        new ClosedLoop(site, ClosedLoop.settings(site, "custom", "rules: {custom: [unify]}"), seed);
    List<Entry> moves = new ArrayList<>();
    loop.onEntry(
        entry -> {
          if ("unify".equals(entry.fields().get("by"))) {
            moves.add(entry);
          }
        });
    Set<NodeId> connected = new HashSet<>();
    int restartAfterMoves = 1 + Math.floorMod(seed, 3);
    int restarts = 0;
    while (loop.elapsed().compareTo(site.duration()) < 0) {
      loop.advance(STEP);
      if (restarts == 0 && moves.size() >= restartAfterMoves) {
        loop.restartGateway(Duration.ofMinutes(2));
        restarts++;
      }
      for (NodeTruth node : loop.field().nodes()) {
        assertThat(node.cutOff() && connected.contains(node.id()))
            .as("%s is cut off at %s", node.id(), loop.elapsed())
            .isFalse();
        if (node.parent() != null && !node.cutOff()) {
          connected.add(node.id());
        }
      }
    }
    Results results = loop.finish();

    assertThat(restarts).isEqualTo(1);
    assertThat(connected).hasSize(nodes - 1);
    assertThat(results.delivery()).isGreaterThan(0.99);
    assertThat(loop.field().nodes()).allMatch(node -> node.schedules().size() == 1);
    // Branches that meet only at an always-on sink cannot hear each other, and keep a schedule
    // each.
    if (sinkSleeps) {
      assertThat(results.schedules()).isEqualTo(1);
    }
    for (NodeTruth node : loop.field().nodes()) {
      for (NodeTruth other : loop.field().nodes()) {
        if (Math.hypot(node.x() - other.x(), node.y() - other.y()) < 35) {
          assertThat(other.schedules())
              .as("the neighbours %s and %s", node.id(), other.id())
              .isEqualTo(node.schedules());
        }
      }
    }
  }
}
