package io.dormouse.analytics.guard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.policy.Proposal;
import io.dormouse.analytics.rule.Mote;
import io.dormouse.analytics.rule.Site;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GuardTest {
  private final Guard guard = new Guard(Limits.DEFAULT);
  private final Site site = Site.running();
  private final Mote relay = site.add(1);
  private final Mote mote = site.add(2).under(relay);
  private final Mote child = site.add(3).under(mote);
  private final Mote peer = site.add(4).near(mote, -88);

  private static NodeSettings settings(String key, String value) {
    Object plain =
        switch (key) {
          case "parent", "synchronizer" -> value;
          case "sole_schedule" -> Boolean.valueOf(value);
          default -> Double.valueOf(value);
        };
    return NodeSettings.fromPlain(Map.of(key, plain));
  }

  private static Proposal proposal(Mote to, NodeSettings settings) {
    return new Proposal(to.id, settings, "rule", "reason");
  }

  private Verdict review(NodeSettings settings) {
    return guard.review(List.of(proposal(mote, settings)), site.fleet()).get(0);
  }

  private void assertRefused(NodeSettings settings, String why) {
    Verdict verdict = review(settings);
    assertThat(verdict.allowed()).isEqualTo(NodeSettings.NONE);
    assertThat(verdict.notes()).singleElement().asString().contains(why);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> guard.check(mote.node(), settings, site.fleet()))
        .withMessageContaining(why);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          duty_percent      | 0.005 | 0.01 | 0.01 % to 100 %
          contention_window | 300   | 255  | 1 to 255
          contention_window | 0     | 1    | 1 to 255
          tx_power_dbm      | -12   | -10  | one of [-25, -15, -10, -5, -1, 0]
          tx_power_dbm      | 5     | 0    | one of [-25, -15, -10, -5, -1, 0]
          """)
  void aPolicyIsClampedWhereAnOperatorIsRefused(
      String key, String asked, String given, String range) {
    Verdict verdict = review(settings(key, asked));
    assertThat(verdict.allowed()).isEqualTo(settings(key, given));
    assertThat(verdict.notes()).singleElement().asString().startsWith(key).endsWith(range);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> guard.check(mote.node(), settings(key, asked), site.fleet()))
        .withMessageStartingWith(key + ": node 0002 allows " + range);
  }

  @Test
  void theSiteNarrowsWhatTheNodeAllows() {
    Guard strict =
        new Guard(
            new Limits(
                new Range<>(DutyCycle.ofPercent(9.9), DutyCycle.ofPercent(9.9)),
                new Range<>(300, 400),
                new Range<>(-10, -5),
                new Range<>(Duration.ofMinutes(1), Duration.ofHours(1)),
                Duration.ofSeconds(5),
                4,
                3,
                -92,
                0.02,
                0.1,
                2));
    Map<String, Integer> asked =
        Map.of(
            "duty_percent",
            50,
            "contention_window",
            350,
            "tx_power_dbm",
            -25,
            "report_period_s",
            1,
            "event_hold_s",
            60,
            "burst",
            9);

    Verdict verdict =
        strict.review(List.of(proposal(mote, NodeSettings.fromPlain(asked))), site.fleet()).get(0);

    // The duty cycle moves by less than the hysteresis, because 10 % is outside the limits.
    assertThat(verdict.allowed())
        .isEqualTo(
            NodeSettings.fromPlain(
                Map.of(
                    "duty_percent",
                    9.9,
                    "tx_power_dbm",
                    -10,
                    "report_period_s",
                    60,
                    "event_hold_s",
                    5,
                    "burst",
                    4)));
    assertThat(verdict.notes())
        .hasSize(6)
        .anyMatch(note -> note.contains("no value within the site's limits"));
  }

  @ParameterizedTest
  @CsvSource({
    "duty_percent, 10.19, false", "duty_percent, 10.2, true", "duty_percent, 9.81, false",
    "contention_window, 57, false", "contention_window, 56, true", "tx_power_dbm, -1, false",
    "tx_power_dbm, -5, true", "wake_offset_s, 0.001, true", "burst, 2, true"
  })
  void hysteresisHoldsBackPoliciesOnly(String key, String value, boolean sent) {
    assertThat(review(settings(key, value)).allowed().isEmpty()).isEqualTo(!sent);
    guard.check(mote.node(), settings(key, value), site.fleet());
  }

  @Test
  void aPinnedKnobIsLeftOutAndTheRestGoesThrough() {
    mote.pinned = settings("duty_percent", "10");
    Verdict verdict = review(settings("duty_percent", "20").with(Knob.BURST, 4));
    assertThat(verdict.allowed()).isEqualTo(settings("burst", "4"));
    assertThat(verdict.notes()).containsExactly("duty_percent: pinned at 10 %");
  }

  @Test
  void aNodeGetsOnlyWhatItSupports() {
    mote.stock();
    assertRefused(
        settings("burst", "4"), "supports only [duty_percent, contention_window, tx_power_dbm]");
    mote.capabilities = Capabilities.unknown(Capabilities.Kind.DORMOUSE);
    assertRefused(settings("duty_percent", "4"), "has not yet said what it supports");
  }

  @Test
  void aParentMustBeANeighbourAndMakeNoLoop() {
    assertRefused(settings("parent", "0009"), "not among the node's neighbours");
    assertRefused(NodeSettings.of(Knob.PARENT, child.id), "would make a loop");
    assertThat(review(NodeSettings.of(Knob.PARENT, peer.id)).notes()).isEmpty();
    assertThat(review(NodeSettings.of(Knob.PARENT, mote.id)).notes()).isEmpty();
  }

  @Test
  void twoProposalsCannotMakeALoopTogether() {
    List<Proposal> swap =
        List.of(
            proposal(mote, NodeSettings.of(Knob.PARENT, peer.id)),
            proposal(peer, NodeSettings.of(Knob.PARENT, mote.id)));
    assertThat(guard.review(swap, site.fleet()))
        .extracting(verdict -> verdict.allowed().isEmpty())
        .containsExactly(false, true);
  }

  @Test
  void powerMustCarryTheLink() {
    mote.rssiDbm = -82;
    assertThat(review(settings("tx_power_dbm", "-10")).notes()).isEmpty();
    mote.rssiDbm = -83;
    assertRefused(settings("tx_power_dbm", "-10"), "needs at least -5 dBm");
  }

  @Test
  void powerIsNotLoweredOnALinkOfUnknownStrength() {
    mote.parent = NodeId.COORDINATOR;
    mote.rssiDbm = null;
    assertRefused(settings("tx_power_dbm", "-10"), "is not known");
  }

  @Test
  void aFartherParentNeedsThePowerToReachIt() {
    mote.set(Knob.TX_POWER_DBM, -25);
    NodeSettings move = NodeSettings.of(Knob.PARENT, peer.id);
    assertRefused(move, "needs at least -1 dBm");
    assertThat(review(move.with(Knob.TX_POWER_DBM, 0)).notes()).isEmpty();
  }

  @Test
  void aNodeMustKeepAScheduleThatItsParentFollows() {
    assertRefused(settings("synchronizer", "0009"), "hears no schedule of 0009");
    peer.following(4);
    mote.following(4, 1);
    assertRefused(
        settings("sole_schedule", "true"), "parent 0001 does not follow the schedule of 0004");
    relay.following(1, 4);
    assertThat(review(settings("sole_schedule", "true")).notes()).isEmpty();
  }
}
