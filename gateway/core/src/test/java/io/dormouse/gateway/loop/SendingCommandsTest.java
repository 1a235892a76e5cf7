package io.dormouse.gateway.loop;

import static io.dormouse.gateway.loop.Bench.BUILT_IN;
import static io.dormouse.gateway.loop.Bench.duty;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.radio.RadioStatus;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SendingCommandsTest {
  private static final String FIXED = "control: {policy: fixed}";

  private final Bench bench = new Bench(FIXED);
  private final NodeId node = bench.join(1);

  @Test
  void onlyTheNodesOwnWordConfirms() {
    bench.set(node, duty(5));
    bench.pass(1);
    assertThat(bench.ledger(node).unconfirmed()).isEqualTo(duty(5));
    assertThat(bench.ledger(node).confirmed()).isEqualTo(BUILT_IN);

    bench.obey();
    bench.pass(3600);

    assertThat(bench.ledger(node).confirmed()).isEqualTo(BUILT_IN.with(duty(5)));
    assertThat(bench.commands).hasSize(1);
    assertThat(bench.stages()).containsExactly("desired", "confirmed");
  }

  @Test
  void whatTheNodeRunsAlreadyNeedsNoCommand() {
    bench.set(node, duty(10));
    bench.pass(60);

    assertThat(bench.commands).isEmpty();
  }

  @Test
  void retriesBackOffAndKeepTheirVersion() {
    bench.set(node, duty(5));
    bench.pass(300);

    assertThat(bench.commands)
        .extracting(command -> command.at().toSeconds())
        .containsExactly(0L, 20L, 60L, 140L, 300L);
    assertThat(bench.commands).extracting(Bench.Command::version).containsOnly(1);
  }

  @Test
  void aLateAnswerToAnOlderCommandDoesNotConfirmTheNewerOne() {
    bench.set(node, duty(5));
    bench.pass(1);
    bench.set(node, duty(10));
    bench.pass(1);
    bench.field.onSettings(node, 1, BUILT_IN.with(duty(5)), Set.of());

    assertThat(bench.ledger(node).unconfirmed()).isEqualTo(duty(10));
    assertThat(bench.lastCommand().settings()).isEqualTo(duty(10));
    assertThat(bench.lastCommand().version()).isEqualTo(2);
  }

  @Test
  void aValueThatTheNodeRoundsIsNotSentAgain() {
    bench.set(node, NodeSettings.of(Knob.DATA_WINDOW, 8));
    bench.pass(1);
    NodeSettings rounded = BUILT_IN.with(Knob.DATA_WINDOW, 7);
    bench.field.onSettings(node, 1, rounded, Set.of());
    bench.field.onSettings(node, 0, rounded, Set.of());
    bench.pass(3600);

    assertThat(bench.commands).hasSize(1);
  }

  @Test
  void aRefusedPinIsNotRepeated() {
    bench.loop.parts().pins().replace(Scope.of(node), duty(5));
    bench.pass(6);
    bench.field.onSettings(node, 1, BUILT_IN, Set.of(Knob.DUTY));
    bench.pass(3600);

    assertThat(bench.commands).hasSize(1);
    assertThat(bench.ledger(node).refused()).isEqualTo(duty(5));
    assertThat(bench.stages()).containsExactly("desired", "refused");
  }

  @Test
  void settingsThatTheNodeKeepsLosingAreGivenUp() {
    bench.set(node, duty(0.1));
    for (int i = 0; i < Ledger.MAX_FALL_BACKS; i++) {
      bench.pass(1);
      bench.obey();
      bench.pass(90);
      bench.field.onSettings(node, 0, BUILT_IN, Set.of());
    }
    bench.pass(3600);

    assertThat(bench.commands).hasSize(Ledger.MAX_FALL_BACKS);
    assertThat(bench.ledger(node).refused()).isEqualTo(duty(0.1));
    assertThat(bench.ledger(node).intended()).isEqualTo(BUILT_IN);
  }

  @Test
  void resetsThatAreDaysApartAreAlwaysRepaired() {
    bench.set(node, duty(5));
    for (int i = 0; i < 2 * Ledger.MAX_FALL_BACKS; i++) {
      bench.pass(1);
      bench.obey();
      bench.pass(90_000);
      bench.field.onSettings(node, 0, BUILT_IN, Set.of());
    }

    assertThat(bench.ledger(node).unconfirmed()).isEqualTo(duty(5));
  }

  @Test
  void neverIssuesTheVersionThatAnEarlierGatewayLeftInForce() {
    bench.field.onSettings(node, 1, BUILT_IN.with(duty(20)), Set.of());
    bench.set(node, duty(5));
    bench.pass(1);

    assertThat(bench.lastCommand().version()).isNotEqualTo(1);
  }

  @Test
  void aPendingCommandSurvivesARestart() {
    bench.set(node, duty(5));
    bench.restart(FIXED);
    bench.pass(1);
    bench.obey();

    assertThat(bench.ledger(node).confirmed()).isEqualTo(BUILT_IN.with(duty(5)));
    assertThat(bench.ledger(node).reasons().get(Knob.DUTY).by()).isEqualTo("ada");
  }

  @Test
  void waitsForARadioThatIsDown() {
    bench.status.accept(new RadioStatus.Down("unplugged"));
    bench.set(node, duty(5));
    bench.pass(600);
    assertThat(bench.commands).isEmpty();

    bench.status.accept(new RadioStatus.Up(NodeId.COORDINATOR, "back"));
    bench.pass(1);
    assertThat(bench.commands).hasSize(1);
  }

  @Test
  void silentNodesDoNotKeepTheOthersWaitingForEver() {
    IntStream.rangeClosed(2, 41).forEach(i -> bench.set(bench.join(i), duty(5)));
    bench.pass(1);
    assertThat(bench.commands).hasSize(16);

    bench.pass(60);
    assertThat(bench.commands.stream().map(Bench.Command::node).distinct()).hasSize(40);
  }

  @Test
  void keepsWithinTheAirtimeBudget() {
    Bench thrifty = new Bench("control: {policy: fixed, airtime: 0.01%, commands-in-flight: 1000}");
    IntStream.rangeClosed(1, 100).forEach(i -> thrifty.set(thrifty.join(i), duty(5)));
    thrifty.pass(1000);

    // 10 ms a command and its answer: 30 ms of savings, and 100 ms earned.
    assertThat(thrifty.commands).hasSizeBetween(12, 14);
  }

  @Test
  void settingsThatCutTheNodeOffBeforeItCanConfirmAreGivenUp() {
    bench.set(node, duty(0.1));
    for (int i = 0; i < Ledger.MAX_FALL_BACKS; i++) {
      bench.pass(4000);
      bench.field.onSettings(node, 0, BUILT_IN, Set.of());
    }
    bench.commands.clear();
    bench.pass(86_400);

    assertThat(bench.commands).isEmpty();
    assertThat(bench.ledger(node).refused()).isEqualTo(duty(0.1));
  }

  @Test
  void statementsThatCrossACommandAreNoFallBacks() {
    bench.set(node, duty(5));
    for (int i = 0; i < 4 * Ledger.MAX_FALL_BACKS; i++) {
      bench.pass(80);
      bench.field.onSettings(node, 0, BUILT_IN, Set.of());
    }

    assertThat(bench.ledger(node).unconfirmed()).isEqualTo(duty(5));
    assertThat(bench.ledger(node).fallBacks()).isZero();
  }

  @Test
  void anOperatorWhoRepeatsACommandNeedNotWaitForItsNextRetry() {
    bench.set(node, duty(5));
    bench.pass(6000);
    bench.commands.clear();

    bench.set(node, duty(5));
    bench.pass(1);

    assertThat(bench.commands).hasSize(1);
  }

  @Test
  void aPolicysCommandsSlowDownWhileTheyGoUnansweredButAnOperatorsDoNot() {
    Bench busy = policyTuning(40);
    assertThat(busy.commands).hasSize(4);

    busy.pass(20);
    assertThat(busy.commands).as("one more, once four have timed out").hasSize(5);

    busy.set(NodeId.ofShort(40), duty(7));
    busy.pass(1);
    assertThat(busy.lastCommand().settings()).isEqualTo(duty(7));
  }

  @Test
  void aPolicysCommandsSpeedUpWhileTheyAreAnswered() {
    Bench idle = policyTuning(200);

    for (int round = 0; round < 8; round++) {
      List<Bench.Command> underWay = List.copyOf(idle.commands);
      idle.commands.clear();
      underWay.forEach(idle::obey);
      idle.pass(1);
    }

    assertThat(idle.commands).hasSize(16);
  }

  private static Bench policyTuning(int nodes) {
    Bench site = new Bench("control: {policy: fixed, mode: apply}");
    IntStream.rangeClosed(1, nodes)
        .forEach(i -> site.wish(site.join(i), duty(5), Reason.Origin.POLICY));
    site.pass(1);
    return site;
  }
}
