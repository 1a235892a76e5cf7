package io.dormouse.gateway.loop;

import static io.dormouse.gateway.loop.Bench.duty;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.ops.FleetFollower;
import io.dormouse.gateway.staged.StagedRollouts;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whoever makes a setting, it meets the same guard. */
class SteeringTest {
  private static final String FIXED = "control: {policy: fixed, mode: apply}\n";
  private static final NodeId A = NodeId.ofShort(1);
  private static final NodeId B = NodeId.ofShort(2);

  private static Bench neighbours(String yaml) {
    Bench bench = new Bench(FIXED + yaml);
    bench.join(1);
    bench.join(2);
    bench.reportRoute(A, NodeId.COORDINATOR, B, NodeId.COORDINATOR);
    bench.reportRoute(B, NodeId.COORDINATOR, A, NodeId.COORDINATOR);
    return bench;
  }

  private static NodeSettings parent(NodeId id) {
    return NodeSettings.of(Knob.PARENT, id);
  }

  @Test
  void ofTwoPinsThatWouldMakeALoopOnlyTheFirstIsSent() {
    Bench bench =
        neighbours("nodes: {'0001': {pin: {parent: '0002'}}, '0002': {pin: {parent: '0001'}}}");
    bench.pass(60);

    assertThat(bench.commands).extracting(Bench.Command::node).containsOnly(A);
    assertThat(bench.loop.parts().tuning().remarksOn(bench.node(B)))
        .asString()
        .contains("would make a loop");
  }

  @Test
  void aProgramCannotGoRoundTheGuard() {
    Bench bench = neighbours("");
    bench.set(A, parent(B));

    assertThatThrownBy(() -> bench.set(B, parent(A))).hasMessageContaining("would make a loop");
    assertThatThrownBy(() -> bench.set(B, duty(0.01))).hasMessageContaining("allows");
    assertThat(bench.ledger(B).desired()).isEqualTo(NodeSettings.NONE);
  }

  @Test
  void aNodeThatHasNotReportedItsRouteCannotBeAParent() {
    Bench bench = new Bench(FIXED);
    bench.join(1);
    bench.join(2);
    bench.reportRoute(A, NodeId.COORDINATOR, B);

    assertThatThrownBy(() -> bench.set(A, parent(B))).hasMessageContaining("no known route");
  }

  @Test
  void anUndoThatWouldMakeALoopLetsTheNodeChoose() {
    Bench bench = neighbours("");
    bench.set(A, parent(B));

    undo(bench, B, parent(A).with(duty(20)));

    assertThat(bench.ledger(B).desired()).isEqualTo(parent(B).with(duty(20)));
    assertThat(bench.ledger(B).reasonFor(Knob.PARENT).text()).contains("would make a loop");
  }

  @Test
  void anUndoMayReturnToAValueBeyondTheSitesLimits() {
    Bench bench = neighbours("limits: {duty-max: 5%}");
    bench.set(A, duty(2));

    undo(bench, A, duty(10));

    assertThat(bench.ledger(A).desired()).isEqualTo(duty(10));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whatARuleHadSetIsUndoneOnceItLeavesTheCustomPolicy(boolean byRestart) {
    String custom = "control: {policy: custom, mode: apply}\nrules: {base-duty: 3%%, custom: [%s]}";
    Bench bench = new Bench(custom.formatted("fixed-duty, cwq-window"));
    bench.report(bench.join(1), 0, Duration.ZERO);
    bench.pass(6);
    bench.obey();
    Reason rule = new Reason(bench.time.now(), Reason.Origin.POLICY, "cwq-window", "a long queue");
    bench.loop.parts().steering().desire(bench.node(A), NodeSettings.of(Knob.DATA_WINDOW, 7), rule);
    bench.pass(6);
    bench.obey();
    NodeSettings tuned = bench.ledger(A).confirmed();
    assertThat(tuned.differingFrom(Bench.BUILT_IN).knobs()).contains(Knob.DUTY, Knob.DATA_WINDOW);

    if (byRestart) {
      bench.restart(custom.formatted("cwq-window"));
    } else {
      bench.loop.reconfigure(Bench.settings(custom.formatted("cwq-window")));
    }
    bench.pass(6);

    assertThat(bench.lastCommand().settings()).isEqualTo(tuned.with(duty(10)));
  }

  @Test
  void aFleetMessageThatNoNodeCanTakeStartsNothingUntilOneCan() {
    Bench bench = new Bench(FIXED);
    StagedRollouts rollouts = new StagedRollouts(bench.loop);
    FleetFollower follower = new FleetFollower(bench.loop, rollouts);

    follower.receive("{\"version\": 1, \"settings\": {\"duty_percent\": 5}}".getBytes(UTF_8));
    bench.pass(60);
    assertThat(follower.status().get("error")).asString().contains("no node can take this");
    assertThat(rollouts.list()).isEmpty();

    bench.join(1);
    bench.pass(11);
    assertThat(follower.status()).containsEntry("state", "running").doesNotContainKey("error");

    follower.receive("{\"version\": 2, \"settings\": {\"duty_percent\": 0.01}}".getBytes(UTF_8));
    assertThat(follower.status()).containsEntry("version", 1).containsEntry("state", "running");
    assertThat(follower.status().get("error")).asString().startsWith("version 2: no node");
  }

  private static void undo(Bench bench, NodeId id, NodeSettings before) {
    Reason reason = new Reason(bench.time.now(), Reason.Origin.PIN, "ada", "undoes rollout 1");
    bench.loop.parts().steering().undo(bench.node(id), before, reason);
  }
}
