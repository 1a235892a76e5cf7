package io.dormouse.gateway.staged;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.loop.Scope;
import io.dormouse.gateway.simulation.ClosedLoop;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Staged rollouts on a simulated field. */
class StagedRolloutsTest {
  private static final Audit.Caller ADA = new Audit.Caller("ada", "test");
  private static final Duration SOAK = Duration.ofMinutes(2);

  private final ClosedLoop site =
      new ClosedLoop(
          Scenarios.parse(
              """
              duration: 10h
              radio: cc2420
              sink: always-on
              topology: {kind: grid, rows: 4, columns: 4, spacing: 20m, range: 30m}
              link-loss: 10%
              mac: {duty: 10%}
              traffic: [{from: all, every: 30s}]
              """),
          "fixed",
          1);
  private StagedRollouts rollouts;

  @BeforeEach
  void settle() {
    site.advance(Duration.ofMinutes(15));
    rollouts = new StagedRollouts(site.loop());
  }

  @Test
  void aHarmlessChangeReachesEveryNodeInWavesAndStaysPinned() {
    rollouts.start(dutyOf(15), ADA);
    site.advance(Duration.ofMinutes(1));
    assertThat(nodesAt(15)).isEqualTo(2);

    site.advance(Duration.ofMinutes(30));

    assertThat(view()).containsEntry("state", "done").containsEntry("wave", 4);
    assertThat(nodesAt(15)).isEqualTo(15);
    assertThat(site.loop().parts().pins().on(Scope.ALL)).isEqualTo(dutyOf(15).settings());
  }

  @Test
  void aChangeThatSlowsTheFieldStopsAtItsCanariesAndIsUndone() {
    rollouts.start(dutyOf(0.2), ADA);
    site.advance(Duration.ofMinutes(30));

    assertThat(view()).containsEntry("state", "rolled-back").containsEntry("changed", 2);
    assertThat(view().get("message")).asString().contains("latency worsened");
    assertThat(nodesAt(10)).isEqualTo(15);
    assertThat(site.fleet().nodes().values()).allMatch(node -> node.pinned().isEmpty());
  }

  @Test
  void aCanaryThatFallsSilentEndsTheRollout() {
    NodeId canary =
        NodeId.parse(Json.toTree(rollouts.dryRun(dutyOf(15))).at("/waves/0/1").asText());
    rollouts.start(dutyOf(15), ADA);
    site.advance(Duration.ofSeconds(45));
    site.field().kill(canary);
    site.advance(Duration.ofMinutes(15));

    assertThat(view()).containsEntry("wave", 1).containsEntry("state", "rolled-back");
    assertThat(view().get("message")).asString().startsWith("node " + canary + " fell silent");
    assertThat(nodesAt(10)).isGreaterThanOrEqualTo(14);
    assertThat(site.fleet().nodes().get(canary).desired()).isEqualTo(dutyOf(10).settings());
  }

  @Test
  void aChangeThatNoNodeCanTakeSaysWhyAndCountsAsStuck() {
    site.loop()
        .parts()
        .roster()
        .all()
        .forEach(
            node -> site.loop().parts().pins().replace(Scope.of(node.id()), dutyOf(10).settings()));

    rollouts.start(dutyOf(15), ADA);
    site.advance(Duration.ofMinutes(31));

    assertThat(rollouts.stuck().get("1")).contains("node 0001: it is pinned");
  }

  @Test
  void aRolloutThatIsOverNoLongerStoresItsNodes() {
    rollouts.start(dutyOf(15), ADA);
    rollouts.abort(ADA);
    site.advance(Duration.ofMinutes(5));

    assertThat(view()).containsEntry("state", "rolled-back").containsEntry("changed", 2);
    assertThat(site.loop().parts().recorder().state("rollouts").load().get("1"))
        .doesNotContain("before");
  }

  @Test
  void carriesOnAfterARestart() {
    rollouts.start(dutyOf(15), ADA);
    site.advance(Duration.ofMinutes(4));
    assertThat(view()).containsEntry("state", "running");

    site.restartGateway(Duration.ofSeconds(10));
    rollouts = new StagedRollouts(site.loop());
    site.advance(Duration.ofMinutes(30));

    assertThat(view()).containsEntry("state", "done");
    assertThat(nodesAt(15)).isEqualTo(15);
  }

  @Test
  void aDryRunNamesTheWavesAndWhatItWouldSkipAndChangesNothing() {
    site.loop().parts().pins().replace(Scope.of(NodeId.ofShort(3)), dutyOf(10).settings());
    JsonNode plan = Json.toTree(rollouts.dryRun(dutyOf(15)));
    site.advance(Duration.ofMinutes(5));

    assertThat(plan.get("waves")).extracting(JsonNode::size).containsExactly(2, 4, 4, 4);
    assertThat(plan.at("/skipped/0/reason").asText()).contains("pinned");
    assertThat(nodesAt(10)).isEqualTo(15);
  }

  private static Change dutyOf(double percent) {
    return new Change(
        Scope.ALL,
        NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(percent)),
        0.1,
        3,
        SOAK,
        0.5,
        "ada");
  }

  private Map<String, Object> view() {
    return rollouts.view(1).orElseThrow();
  }

  private long nodesAt(double percent) {
    return site.field().nodes().stream()
        .filter(
            node ->
                node.settings().get(Knob.DUTY).equals(Optional.of(DutyCycle.ofPercent(percent))))
        .count();
  }
}
