package io.dormouse.analytics.rule;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.policy.Proposal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DutyRulesTest {
  @ParameterizedTest(name = "delay {0} ms, utilisation {1} %, {2} packets: {3} % to {4} %")
  @CsvSource({
    "2001, 31, 9, 10, 14", "2001, 30, 9, 10, 12", "2000, 90, 9, 10, 10", "1000, 1, 9, 10, 10",
    "999, 14, 9, 10, 6", "999, 15, 9, 10, 8", "5000, 1, 0, 10, 6", "0, 1, 9, 4, 2",
    "3000, 50, 9, 97, 100"
  })
  void ddcStepsByDelayAndUtilisation(int delay, int busy, int packets, double from, double to) {
    Site site = Site.running("ddc-duty");
    Mote mote = site.add(1).set(Knob.DUTY, DutyCycle.ofPercent(from));
    mote.delayMillis = delay;
    mote.busyPercent = busy;
    mote.received = packets;
    site.round();
    assertThat(mote.duty()).isEqualTo(to);
  }

  @Test
  void ddcNeverRaisesAnIdleNodeThatStartedBelowItsFloor() {
    Site site = Site.running("ddc-duty");
    Mote mote = site.add(1);
    mote.initial = NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(0.5));
    mote.confirmed = mote.initial;
    mote.received = 0;
    assertThat(site.round().proposals()).isEmpty();
  }

  @ParameterizedTest(name = "delay {0} ms, queue {1}: {2} % to {3} %")
  @CsvSource({
    "2001, 0, 10, 20",
    "2000, 0, 10, 10",
    "2001, 0, 80, 100",
    "999, 0, 40, 20",
    "1000, 0, 40, 40",
    "999, 1, 40, 40",
    "999, 0, 12.5, 10",
    "999, 0, 10, 10"
  })
  void dsMacDoublesAndHalvesDownToTheBase(int delay, int queue, double from, double to) {
    Site site = Site.running("ds-duty");
    Mote mote = site.add(1).set(Knob.DUTY, DutyCycle.ofPercent(from));
    mote.delayMillis = delay;
    mote.queue = List.of(3, queue);
    site.round();
    assertThat(mote.duty()).isEqualTo(to);
  }

  @ParameterizedTest(name = "charge {0}: {1} %")
  @CsvSource({
    "1, 10",
    "0.751, 10",
    "0.75, 7.5",
    "0.501, 7.5",
    "0.5, 5",
    "0.251, 5",
    "0.25, 2.5",
    "0, 2.5"
  })
  void tiersScaleTheBaseAndNeverCompound(double charge, double duty) {
    Site site = Site.running("energy-tiers");
    Mote mote = site.add(1);
    mote.charge = charge;
    site.rounds(3);
    site.restart();
    site.rounds(3);
    assertThat(mote.duty()).isEqualTo(duty);
  }

  @Test
  void noiseDoesNotFlapATierEvenAcrossARestartButANewBatteryResetsIt() {
    Site site = Site.running("energy-tiers");
    Mote mote = site.add(1);
    mote.charge = 0.5;
    site.round();
    mote.charge = 0.56;
    assertThat(site.round().proposals()).isEmpty();
    site.restart();
    assertThat(site.round().proposals()).isEmpty();
    mote.charge = 1.0;
    site.round();
    assertThat(mote.duty()).isEqualTo(10);
  }

  @Test
  void aBatteryChangedWhileTheGatewayWasDownResetsTheTier() {
    Site site = Site.running("energy-tiers");
    Mote mote = site.add(1);
    mote.charge = 0.2;
    site.round();
    site.restart();
    mote.charge = 1.0;
    site.round();
    assertThat(mote.duty()).isEqualTo(10);
  }

  @Test
  void aTierScalesWhatDdcHasStepped() {
    Site site = Site.running("energy-tiers", "ddc-duty");
    Mote mote = site.add(1);
    mote.charge = 0.5;
    mote.delayMillis = 2400;
    mote.busyPercent = 41;
    assertThat(site.round().proposals())
        .extracting(Proposal::reason)
        .containsExactly(
            "delay 2.4 s above 2 s, utilisation 0.41, charge 50 % gives 0.50 × duty: 10 % → 7 %");
    site.restart();
    site.round();
    assertThat(mote.duty()).isEqualTo(18 * 0.5);
  }

  @Test
  void fixedLeavesNodesAloneUnlessABaseIsSet() {
    Site site = Site.running("fixed-duty");
    site.add(1).set(Knob.DUTY, DutyCycle.ofPercent(5));
    assertThat(site.round().proposals()).isEmpty();

    Site based =
        new Site(
            new RuleSet(List.of(new DutyRule(DutyCycle.ofPercent(1), null, null, null, Map.of()))));
    Mote mote = based.add(1);
    based.round();
    assertThat(mote.duty()).isEqualTo(1);
  }
}
