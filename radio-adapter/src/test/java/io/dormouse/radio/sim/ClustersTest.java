package io.dormouse.radio.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.scenario.Scenarios;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ClustersTest {
  private static final String SCATTERED =
      """
      duration: 2h
      warmup: 30min
      radio: ns2-smac
      battery: 27kJ
      control: false
      boot: {spread: 10min}
      topology: {kind: random, nodes: 25, side: 900m, range: 250m}
      link-loss: 10%
      mac: {duty: 10%}
      traffic: [{from: all, every: 10min}]
      """;

  @Test
  void nodesThatBootApartFormClustersAndBorderNodesPayForEach() {
    Results results = Run.of(SCATTERED).finish();

    Map<Integer, Double> listening =
        results.nodes().stream()
            .skip(1)
            .collect(
                Collectors.groupingBy(
                    node -> node.schedules().size(),
                    Collectors.averagingDouble(node -> node.joules().get(Cause.LISTEN))));
    assertThat(results.schedules()).isGreaterThan(2);
    assertThat(results.delivery()).isEqualTo(1);
    assertThat(listening.get(2)).isGreaterThan(1.5 * listening.get(1));
  }

  @Property(tries = 10, seed = "7")
  void evenAnUnorderedMoveToOneScheduleCutsNobodyOff(@ForAll long seed) {
    Run run =
        new Run(Scenarios.parse(SCATTERED + "sink: sleeps"), seed).until(Duration.ofMinutes(30));
    NodeId target = run.field.results().nodes().get(0).schedules().get(0);

    run.imposeOnAll(NodeSettings.of(Knob.SYNCHRONIZER, target).with(Knob.SOLE_SCHEDULE, true));

    for (int second = 1800; second < 3600; second += 5) {
      assertThat(run.until(Duration.ofSeconds(second)).field.nodes()).noneMatch(NodeTruth::cutOff);
    }
    Results results = run.finish();
    assertThat(results.schedules()).isEqualTo(1);
    assertThat(results.delivery()).isEqualTo(1);
  }

  @Test
  void aNewcomerFollowsTheScheduleThatItHears() {
    Run run =
        Run.of(
            """
            duration: 2h
            topology: {kind: chain, nodes: 4, spacing: 20m, range: 30m}
            joins: [{nodes: [3], at: 1h}]
            traffic: [{from: [3], every: 1min}]
            """);
    assertThat(run.until(Duration.ofMinutes(59)).node(3).alive()).isFalse();

    Results results = run.finish();

    assertThat(results.readings()).isEqualTo(60);
    assertThat(results.delivery()).isEqualTo(1);
    assertThat(results.schedules()).isEqualTo(1);
  }
}
