package io.dormouse.config.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.dormouse.analytics.model.DutyCycle;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScenarioTest {
  private static final Topology CHAIN = new Topology.Chain(5, 20, new Topology.Reach(30, 45));
  private static final Scenario SITE =
      Scenario.on(CHAIN)
          .mac(new Mac(DutyCycle.ofPercent(3), 15, 7, Duration.ofSeconds(5)))
          .traffic(Flow.periodic(Selection.ALL, Duration.ofSeconds(10)))
          .incidents(List.of(new Incident.Death(Selection.of(2), Duration.ofMinutes(5))))
          .build();

  @Test
  void aChangeOfDutyKeepsAllElse() {
    Scenario changed = SITE.withDuty(DutyCycle.ofPercent(9));

    assertThat(changed.mac())
        .isEqualTo(new Mac(DutyCycle.ofPercent(9), 15, 7, Duration.ofSeconds(5)));
    assertThat(changed.withDuty(DutyCycle.ofPercent(3))).isEqualTo(SITE);
  }

  @Test
  void moreLoadShortensEveryInterval() {
    assertThat(SITE.withLoad(4).traffic())
        .extracting(Flow::every)
        .containsExactly(Duration.ofMillis(2500));
  }

  @Test
  void nodesTooFarApartToHearEachOtherAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Topology.Grid(3, 3, 31, new Topology.Reach(30, 45)))
        .withMessageContaining("spacing must not exceed range");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5})
  void theSinkAndNodesBeyondTheTopologyCannotBeNamed(int node) {
    Scenario.Builder scenario =
        Scenario.on(CHAIN).traffic(Flow.periodic(Selection.of(node), Duration.ofMinutes(1)));

    assertThatIllegalArgumentException()
        .isThrownBy(scenario::build)
        .withMessageContaining("the nodes are 1 to 4");
  }
}
