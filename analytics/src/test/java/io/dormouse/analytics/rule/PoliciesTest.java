package io.dormouse.analytics.rule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Proposal;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class PoliciesTest {
  private final Site site = Site.running("ddc-duty");
  private final Mote mote = site.add(1);

  @BeforeEach
  void delayThePackets() {
    mote.delayMillis = 2400;
    mote.busyPercent = 41;
  }

  @Test
  void aReportIsActedOnOnceWithItsReason() {
    assertThat(site.round().proposals())
        .extracting(Proposal::reason)
        .containsExactly("delay 2.4 s above 2 s, utilisation 0.41: 10 % → 14 %");
    assertThat(site.plan().proposals()).isEmpty();
  }

  @Test
  void nothingIsDoneWhileACommandIsUnderWay() {
    mote.settled = false;
    assertThat(site.round().proposals()).isEmpty();
  }

  @Test
  void aSilentNodeIsNotTakenForAnIdleOne() {
    mote.received = 0;
    site.round();
    site.silence(mote);
    site.rounds(5);
    assertThat(mote.duty()).isEqualTo(8);
  }

  @Test
  void whenObservingEachReportStepsFromWhatIsInForce() {
    site.observeOnly();
    site.rounds(3);
    assertThat(site.round().proposals())
        .singleElement()
        .extracting(Proposal::reason)
        .asString()
        .endsWith("10 % → 14 %");
  }

  static List<String> names() {
    return Policies.NAMES;
  }

  @ParameterizedTest
  @MethodSource("names")
  void whenObservingAProposalIsNotRepeatedBeforeTheNextReport(String name) {
    Site observed = new Site(Policies.named(name, RuleSettings.DEFAULT));
    observed.observeOnly();
    observed.add(2).following(2).under(observed.add(1)).received = 0;
    observed.rounds(2);
    assertThat(observed.plan().proposals()).isEmpty();
  }

  @Test
  void aStockNodeIsToldWhichRulesCannotActAndWhy() {
    Site mixed = Site.running("ddc-duty", "energy-tiers", "cwq-window", "unify");
    mixed.add(1).stock().charge = 0.4;
    Plan plan = mixed.round();
    assertThat(plan.proposals()).extracting(Proposal::rule).containsExactly("energy-tiers");
    assertThat(plan.remarks().stream().map(remark -> remark.rule() + ": " + remark.text()))
        .containsExactly(
            "ddc-duty: the node does not report delay and radio time",
            "cwq-window: the node does not report its queue",
            "unify: the node does not support synchronizer");
  }

  @ParameterizedTest
  @CsvSource({
    "ds-duty, ddc-duty",
    "fixed-duty, ep-slots",
    "esmac-window, cwq-window",
    "ih-slots, ep-slots",
    "ddc-duty, ih-slots",
    "energy-tiers, ep-slots",
    "event-mode, ih-slots"
  })
  void rulesThatCannotShareAKnobAreRefused(String one, String other) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Site.running(other, one))
        .withMessageStartingWith(one + " and " + other + " cannot be combined");
  }

  @Test
  void anUnknownNameGetsTheChoices() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Policies.named("smac", RuleSettings.DEFAULT))
        .withMessageContaining("ds-mac");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Site.running("ddc"))
        .withMessageContaining("ddc-duty");
  }
}
