package io.dormouse.gateway.loop;

import static io.dormouse.gateway.loop.Bench.BUILT_IN;
import static io.dormouse.gateway.loop.Bench.duty;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.config.settings.ControlSettings;
import io.dormouse.gateway.journal.Entry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ControlLoopTest {
  private static final String APPLY = "control: {policy: ddc, mode: apply}";
  private static final String OBSERVE = "control: {policy: ddc}";
  private static final Duration SLOW = Duration.ofMillis(2400);

  @Test
  void applySendsADecisionAndStoresItsReason() {
    Bench bench = slowNode(APPLY);

    assertThat(bench.lastCommand().settings()).isEqualTo(duty(12));
    assertThat(bench.entries(Entry.Kind.DECISION).get(0).fields().get("reason"))
        .asString()
        .contains("2.4 s", "10 % → 12 %");
  }

  @Test
  void observeProposesOnceAndSendsNothing() {
    Bench bench = slowNode(OBSERVE);
    bench.report(NodeId.ofShort(1), 0, SLOW);
    bench.pass(600);

    assertThat(bench.commands).isEmpty();
    assertThat(bench.stages()).containsExactly("proposed");
    assertThat(bench.node(NodeId.ofShort(1)).proposed).isEqualTo(duty(12));
  }

  @Test
  void switchingToObserveStopsThePolicysCommandsButNotTheOperators() {
    Bench bench = slowNode(APPLY);
    NodeId node = NodeId.ofShort(1);
    bench.set(node, NodeSettings.of(Knob.DATA_WINDOW, 7));
    bench.commands.clear();

    bench.loop.switchMode(ControlSettings.Mode.OBSERVE);
    bench.pass(60);

    assertThat(bench.commands)
        .isNotEmpty()
        .extracting(Bench.Command::settings)
        .containsOnly(BUILT_IN.with(Knob.DATA_WINDOW, 7));
  }

  @Test
  void aRestartIntoObserveSendsNoneOfThePolicysPendingCommands() {
    Bench bench = slowNode(APPLY);
    bench.commands.clear();
    bench.restart(OBSERVE);
    bench.pass(600);

    assertThat(bench.commands).isEmpty();
  }

  @Test
  void aReportFromBeforeTheChangeCausesNoSecondStep() {
    Bench bench = slowNode(APPLY);
    bench.obey();
    bench.report(NodeId.ofShort(1), 0, SLOW);
    bench.pass(60);
    assertThat(bench.commands).hasSize(1);

    bench.report(NodeId.ofShort(1), 1, SLOW);
    bench.pass(6);
    assertThat(bench.lastCommand().settings()).isEqualTo(duty(14));
  }

  @Test
  void thePolicyLeavesAnOperatorsValueAloneForAnHour() {
    Bench bench = new Bench(APPLY);
    NodeId node = bench.join(1);
    bench.set(node, duty(5));
    bench.pass(1);
    bench.obey();
    bench.report(node, 1, SLOW);
    bench.pass(3000);
    assertThat(bench.commands).hasSize(1);

    bench.pass(700);
    bench.report(node, 1, SLOW);
    bench.pass(6);
    assertThat(bench.lastCommand().settings()).isEqualTo(duty(7));
  }

  @Test
  void aPinInTheFileReachesANodeThatJoinsLaterEvenInObserve() {
    Bench bench =
        new Bench(OBSERVE + "\ngroups: {boilers: {members: ['0002'], pin: {duty_percent: 3}}}");
    bench.join(1);
    NodeId member = bench.join(2);
    bench.pass(6);

    assertThat(bench.commands)
        .extracting(Bench.Command::node, Bench.Command::settings)
        .containsExactly(tuple(member, duty(3)));
  }

  @Test
  void aPinBeyondTheNodesLimitsIsExplainedAndNotSent() {
    Bench bench = new Bench("nodes: {'0001': {pin: {contention_window: 1000}}}");
    NodeId node = bench.join(1);
    bench.pass(6);

    assertThat(bench.commands).isEmpty();
    assertThat(bench.loop.parts().tuning().remarksOn(bench.node(node)))
        .anySatisfy(remark -> assertThat(remark.text()).contains("contention_window", "255"));
  }

  @Test
  void theNextPolicyStartsFromWhatTheNodeCameWith() {
    Bench bench = slowNode(APPLY);
    bench.obey();
    bench.loop.switchPolicy("cwq");
    bench.pass(6);

    assertThat(bench.ledger(NodeId.ofShort(1)).desired().get(Knob.DUTY))
        .contains(DutyCycle.ofPercent(10));
  }

  @Test
  void anOperatorsSwitchHoldsUntilTheFileSaysSomethingNew() {
    Bench bench = new Bench(OBSERVE);
    bench.loop.switchPolicy("esmac");
    bench.restart(OBSERVE);
    assertThat(bench.loop.parts().control().policy()).isEqualTo("esmac");

    bench.restart("control: {policy: cwq}");
    assertThat(bench.loop.parts().control().policy()).isEqualTo("cwq");
  }

  @Test
  void reportsGoOnWhileAPlanIsUnderWayAndAPinMadeMeanwhileWins() {
    List<Runnable> plans = new ArrayList<>();
    Bench bench = new Bench(APPLY, plans::add);
    NodeId node = bench.join(1);
    bench.report(node, 0, SLOW);
    bench.pass(60);
    bench.report(node, 0, SLOW);
    bench.loop.parts().pins().replace(Scope.of(node), duty(10));
    assertThat(plans).hasSize(1);
    assertThat(bench.entries(Entry.Kind.NODE_REPORT)).hasSize(2);

    plans.get(0).run();
    bench.pass(1);
    assertThat(bench.commands).isEmpty();
  }

  @Test
  void admitsOnlyListedStockNodesAndNoMoreThanTheLimit() {
    Bench bench =
        new Bench("gateway: {max-nodes: 2}\nstock-nodes: {allow: ['0001', '0005', '0006']}");
    NodeId agent = bench.join(1);

    assertThat(bench.field.admits(agent, Capabilities.Kind.STOCK_XBEE)).isFalse();
    assertThat(bench.field.admits(NodeId.ofShort(4), Capabilities.Kind.STOCK_XBEE)).isFalse();
    assertThat(bench.field.admits(NodeId.ofShort(5), Capabilities.Kind.STOCK_XBEE)).isTrue();
    assertThat(bench.field.admits(NodeId.ofShort(6), Capabilities.Kind.STOCK_XBEE)).isFalse();
  }

  @Test
  void aReadingIsStampedWithTheTimeAtWhichItWasTaken() {
    Bench bench = new Bench(OBSERVE);
    NodeId node = bench.join(1);
    bench.field.onReading(
        node, new Reading(List.of(new Reading.Value("temp", 21.5)), SLOW, true, 0));

    Entry entry = bench.entries(Entry.Kind.READING).get(0);
    assertThat(entry.time()).isEqualTo(bench.time.now().minus(SLOW));
    assertThat(entry.urgent()).isTrue();
  }

  @Test
  void aClockStepMovesNeitherRetriesNorTheAgeOfANodesLastWord() {
    Bench bench = slowNode(APPLY);
    bench.time.stepWallClock(Duration.ofDays(20_000));
    bench.pass(10);

    assertThat(bench.commands).hasSize(1);
    assertThat(bench.loop.parts().snapshots().of(bench.node(NodeId.ofShort(1))).lastHeard())
        .isEqualTo(bench.time.now().minusSeconds(16));
    assertThat(bench.entries(Entry.Kind.ALERT)).isEmpty();
  }

  @Test
  void aForgottenNodeLosesItsRetainedStateAndStaysForgotten() {
    Bench bench = slowNode(APPLY);
    bench.loop.forget(bench.node(NodeId.ofShort(1)));
    bench.restart(APPLY);
    bench.pass(600);

    assertThat(bench.loop.parts().roster().size()).isZero();
    assertThat(bench.commands).hasSize(1);
    assertThat(bench.entries(Entry.Kind.NODE_STATE))
        .last()
        .extracting(Entry::fields)
        .isEqualTo(Map.of());
  }

  @Test
  void switchingToObserveAlsoStopsACommandThatOnlyTakesAnEarlierOneBack() {
    Bench bench = slowNode(APPLY);
    bench.wish(NodeId.ofShort(1), duty(10), Reason.Origin.POLICY);
    bench.commands.clear();

    bench.loop.switchMode(ControlSettings.Mode.OBSERVE);
    bench.pass(600);

    assertThat(bench.commands).isEmpty();
  }

  @Test
  void theNextPolicyGivesTheChoiceOfParentBackToANodeThatHadNamedNone() {
    Bench bench = new Bench("control: {policy: fixed, mode: apply}");
    NodeId node = bench.join(1);
    bench.report(node, 0, Duration.ZERO);
    bench.wish(node, NodeSettings.of(Knob.PARENT, NodeId.COORDINATOR), Reason.Origin.POLICY);
    bench.pass(6);
    bench.obey();

    bench.loop.switchPolicy("cwq");
    bench.pass(6);

    assertThat(bench.lastCommand().settings().get(Knob.PARENT)).contains(node);
  }

  @Test
  void aNodeBeyondTheLimitRaisesAnAlertUntilThereIsRoom() {
    Bench bench = new Bench("gateway: {max-nodes: 1}");
    NodeId first = bench.join(1);
    bench.pass(60);
    assertThat(bench.entries(Entry.Kind.ALERT)).isEmpty();

    assertThat(bench.field.admits(NodeId.ofShort(2), Capabilities.Kind.DORMOUSE)).isFalse();
    bench.restart("gateway: {max-nodes: 1}");
    bench.pass(60);
    assertThat(bench.entries(Entry.Kind.ALERT))
        .singleElement()
        .matches(alert -> alert.tags().containsValue("node-limit"));

    bench.loop.forget(bench.node(first));
    bench.pass(60);
    assertThat(bench.loop.parts().alerts().active()).isEmpty();
  }

  @Test
  void aSwitchToCustomRulesEndsWhenTheFileNoLongerHasAny() {
    Bench bench = new Bench(OBSERVE + "\nrules: {custom: [ddc-duty]}");
    bench.loop.switchPolicy("custom");

    bench.restart(OBSERVE);

    assertThat(bench.loop.parts().control().policy()).isEqualTo("ddc");
  }

  @Test
  void aSnapshotTakenRightAfterAClockStepShowsNoSilence() {
    Bench bench = slowNode(OBSERVE);

    bench.time.stepWallClock(Duration.ofDays(20_000));
    Fleet fleet = bench.loop.parts().stations().get().get(0).fleet();

    assertThat(fleet.nodes().get(NodeId.ofShort(1)).lastHeard())
        .isEqualTo(fleet.now().minusSeconds(6));
  }

  private static Bench slowNode(String yaml) {
    Bench bench = new Bench(yaml);
    bench.report(bench.join(1), 0, SLOW);
    bench.pass(6);
    return bench;
  }
}
