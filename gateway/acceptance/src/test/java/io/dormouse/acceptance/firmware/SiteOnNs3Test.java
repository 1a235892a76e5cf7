package io.dormouse.acceptance.firmware;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.radio.sim.NodeTruth;
import io.dormouse.radio.sim.Results;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whole sites of real firmware, with crystals of 20 ppm, 8 attempts and 10 % loss. */
class SiteOnNs3Test {
  private static final String SEEDS = "io.dormouse.acceptance.firmware.Ns3Run#seeds";
  private static final Scenario GRID = Ns3Run.scenario("grid");
  private static final Scenario SHORT_GRID = GRID.toBuilder().duration(Duration.ofHours(1)).build();

  @ParameterizedTest
  @MethodSource(SEEDS)
  void aGridThatBootsApartIsUnifiedWithoutLossAndThenDrawsLess(long seed) {
    Scenario secondHour = GRID.toBuilder().warmup(Duration.ofHours(1)).build();
    try (Ns3Run unified = new Ns3Run(secondHour, "uddc", seed);
        Ns3Run apart = new Ns3Run(secondHour, "ddc", seed)) {
      Results one = unified.loop.finish();
      Results several = apart.loop.finish();
      System.out.printf(
          "grid, seed %d: %d of %d readings not journalled once; %.2f mW on %d schedule, %.2f mW on %d%n",
          seed,
          unified.lostOrDoubled().size(),
          unified.readingsTaken(),
          one.powerMeanMw(),
          one.schedules(),
          several.powerMeanMw(),
          several.schedules());

      assertThat(one.schedules()).isOne();
      assertThat(several.schedules()).isGreaterThan(1);
      assertThat(unified.lostOrDoubled()).hasSizeLessThanOrEqualTo(unified.readingsTaken() / 1000);
      assertThat(one.powerMeanMw()).isLessThan(several.powerMeanMw());
    }
  }

  @ParameterizedTest
  @MethodSource(SEEDS)
  void everyReadingArrivesOnceThoughTheGatewayStopsForTenMinutes(long seed) {
    try (Ns3Run run = new Ns3Run(SHORT_GRID, "fixed", seed)) {
      run.until(Duration.ofMinutes(30)).loop.restartGateway(Duration.ofMinutes(10));
      assertThat(run.lostOrDoubled()).hasSizeGreaterThan(100);
      int minutes = 0;
      Instant back = run.loop.fleet().now();
      while (run.lostOrDoubled().stream().anyMatch(each -> each.time().isBefore(back))
          && minutes < 60) {
        run.loop.advance(Duration.ofMinutes(1));
        minutes++;
      }
      run.loop.finish();
      System.out.printf(
          "stop, seed %d: %d readings, and %d min to catch up%n",
          seed, run.readingsTaken(), minutes);

      assertThat(run.lostOrDoubled()).isEmpty();
    }
  }

  @ParameterizedTest
  @MethodSource(SEEDS)
  void theChildrenOfTheBusiestRelayDeliverWithinFiveMinutesOfItsDeath(long seed) {
    Duration death = Duration.ofMinutes(30);
    try (Ns3Run run = new Ns3Run(SHORT_GRID, "fixed", seed)) {
      Map<NodeId, NodeId> parents =
          run.until(death).nodes().stream()
              .collect(Collectors.toMap(NodeTruth::id, NodeTruth::parent));
      NodeId relay =
          Collections.max(
              new TreeSet<>(parents.keySet()),
              Comparator.comparing(id -> behind(id, parents).size()));
      int readingsBefore = run.readingsTaken();
      run.loop.field().kill(relay);
      run.loop.finish();
      Map<NodeId, Duration> waits =
          behind(relay, parents).stream()
              .collect(
                  Collectors.toMap(
                      node -> node, node -> run.firstArrivalAfter(death, node, readingsBefore)));
      Duration slowestOfAll = Collections.max(waits.values());
      int descendants = waits.size();
      waits.keySet().removeIf(node -> !relay.equals(parents.get(node)));
      Duration slowestChild = Collections.max(waits.values());
      System.out.printf(
          "death, seed %d: its children delivered again after %d s, and all %d nodes behind it after %d s%n",
          seed, slowestChild.toSeconds(), descendants, slowestOfAll.toSeconds());

      assertThat(slowestChild).isLessThan(Duration.ofMinutes(5));
      assertThat(slowestOfAll).isLessThan(Duration.ofMinutes(10));
      assertThat(run.lostOrDoubled()).allMatch(reading -> reading.node().equals(relay));
    }
  }

  @ParameterizedTest
  @MethodSource(SEEDS)
  @EnabledIfSystemProperty(
      named = "firmware.day",
      matches = "true",
      disabledReason = "takes minutes")
  void aHundredNodesRunForADayAndNoneIsStranded(long seed) {
    Scenario site = Ns3Run.scenario("hundred");
    Map<NodeId, Integer> minutesCutOff = new HashMap<>();
    int longest = 0;
    try (Ns3Run run = new Ns3Run(site, "auto", seed)) {
      run.until(Duration.ofMinutes(20));
      while (run.loop.elapsed().compareTo(site.duration()) < 0) {
        run.loop.advance(Duration.ofMinutes(1));
        for (NodeTruth node : run.nodes()) {
          int minutes = node.cutOff() ? minutesCutOff.getOrDefault(node.id(), 0) + 1 : 0;
          minutesCutOff.put(node.id(), minutes);
          longest = Math.max(longest, minutes);
        }
      }
      Results results = run.loop.finish();
      System.out.printf(
          "day, seed %d: %d of %d readings not journalled once; cut off for %d min at most; p95 %d s, %.2f mW%n",
          seed,
          run.lostOrDoubled().size(),
          run.readingsTaken(),
          longest,
          results.latencyP95().toSeconds(),
          results.powerMeanMw());

      assertThat(longest).isLessThan(15);
      assertThat(run.lostOrDoubled()).isEmpty();
    }
  }

  /** The nodes whose way leads through a relay. */
  private static List<NodeId> behind(NodeId relay, Map<NodeId, NodeId> parents) {
    return parents.keySet().stream()
        .filter(
            node ->
                Stream.iterate(parents.get(node), Objects::nonNull, parents::get)
                    .anyMatch(relay::equals))
        .toList();
  }
}
