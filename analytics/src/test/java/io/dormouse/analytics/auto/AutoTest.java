package io.dormouse.analytics.auto;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.guard.Limits;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Targets;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Proposal;
import io.dormouse.analytics.rule.Policies;
import io.dormouse.analytics.rule.RuleSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AutoTest {
  private final Deployment site = new Deployment();

  @Test
  void relaysWakeOneAfterTheOtherAndTheLeafSleeps() {
    List<Sensor> chain = site.chain(5);
    site.run(10);

    assertThat(chain.subList(0, 4))
        .extracting(relay -> relay.get(Knob.WAKE_OFFSET))
        .doesNotHaveDuplicates()
        .doesNotContain(Duration.ZERO)
        .isSortedAccordingTo(Comparator.reverseOrder());
    assertThat(chain.get(0).get(Knob.DATA_WINDOW)).isEqualTo(3);
    assertThat(chain.get(4).duty()).isEqualTo(0.1139);
  }

  @Test
  void nobodySlowsDownWhileNodesAreStillTurningUp() {
    Sensor first = site.add();
    site.applies = false;
    site.run(1);
    site.applies = true;
    for (int i = 0; i < 5; i++) {
      site.add();
      assertThat(site.run(3)).isEmpty();
    }
    site.run(5);

    assertThat(first.duty()).isEqualTo(0.1139);
  }

  @Test
  void aRouteWakesForNodesThatAreHeardOfButNotFromAndThenGivesUp() {
    List<Sensor> chain = site.chain(2);
    chain.get(1).near(new Sensor(99));
    site.run(4);

    assertThat(chain).allMatch(sensor -> sensor.duty() > 10);

    site.run(40);

    assertThat(chain).allMatch(sensor -> sensor.duty() < 2);
  }

  @Test
  void aSteadySiteGetsNoCommands() {
    site.chain(5);
    site.run(300);

    assertThat(site.run(600)).isEmpty();
  }

  @Test
  void aRestartedGatewayLeavesATunedSiteAlone() {
    site.chain(5);
    site.run(30);
    site.restartGateway();

    assertThat(site.run(30)).isEmpty();
  }

  @Test
  void observingShowsTheGainAndEveryStep() {
    site.applies = false;
    site.chain(4);

    assertThat(site.run(20)).extracting(Proposal::node).containsAll(site.fleet().nodes().keySet());
    assertThat(site.outlook().lifetimePlanned())
        .isGreaterThan(site.outlook().lifetimeNow().multipliedBy(3));
    assertThat(site.outlook().targetsMet()).isTrue();
  }

  @Test
  void aReasonNamesTheCauseAndTheChange() {
    site.chain(3)
        .forEach(sensor -> sensor.targets = new Targets(Duration.ofSeconds(2), 0.99, null));

    assertThat(site.run(1).get(0).reason())
        .matches(
            "p95 latency from 0003 would be .* s, against a target of 2 s: forwards a reading every"
                + " .* for 1 child, so wakes every .* ms \\(was every 1.67 s\\); battery .* days");
  }

  @Test
  void aGroupWithATighterTargetSpeedsUpOnlyItsOwnRoute() {
    List<Sensor> urgent = site.chain(3);
    List<Sensor> relaxed = site.chain(3);
    urgent.get(2).targets = new Targets(Duration.ofSeconds(2), 0.99, null);
    site.run(10);

    assertThat(urgent.get(0).duty()).isGreaterThan(3 * relaxed.get(0).duty());
  }

  @Test
  void aWeakRelaySleepsMoreThanTheOthersOnItsRoute() {
    List<Sensor> chain = site.chain(4);
    chain.get(1).charge = 0.2;
    site.run(10);

    assertThat(chain.get(1).duty()).isLessThan(chain.get(0).duty()).isLessThan(chain.get(2).duty());
  }

  @Test
  void trafficLeavesAWeakRelayOnlyOnceTheOtherIsReady() {
    Sensor weak = site.add();
    Sensor spare = site.add();
    Sensor leaf = site.add().under(weak).near(spare);
    site.run(10);
    double relaying = weak.duty();
    weak.charge = 0.2;
    spare.obeys = false;
    site.run(15);

    assertThat(spare.desired.differingFrom(spare.confirmed).has(Knob.DUTY)).isTrue();
    assertThat(leaf.parent).isSameAs(weak);
    assertThat(weak.duty()).isEqualTo(relaying);

    spare.obeys = true;
    site.run(4);

    assertThat(leaf.parent).isSameAs(spare);
    assertThat(weak.duty()).isEqualTo(0.1139);
  }

  @Test
  void aNodeIsNotSentToARelayThatNeverGotReady() {
    Sensor weak = site.add();
    Sensor deaf = site.add();
    Sensor leaf = site.add().under(weak).near(deaf);
    site.run(10);
    double relaying = weak.duty();
    weak.charge = 0.2;
    deaf.obeys = false;
    site.run(120);

    assertThat(leaf.parent).isSameAs(weak);
    assertThat(weak.duty()).isGreaterThan(relaying / 2);
  }

  @Test
  void aLinkWeakerThanAnyInUseIsNotTried() {
    Sensor weak = site.add();
    Sensor spare = site.add();
    Sensor leaf = site.add().under(weak).near(spare);
    leaf.hears.put(spare, -94);
    weak.charge = 0.2;
    site.run(30);

    assertThat(leaf.parent).isSameAs(weak);
  }

  @Test
  void aBurstIsMetWithinTwoMinutesAndItsEndWithPatience() {
    Sensor relay = site.add();
    List<Sensor> leaves = Stream.generate(() -> site.add().under(relay)).limit(6).toList();
    site.run(60);
    double calm = relay.duty();
    leaves.forEach(leaf -> leaf.every = Duration.ofSeconds(5));
    site.run(2);
    double busy = relay.duty();

    assertThat(busy).isGreaterThan(2 * calm);

    leaves.forEach(leaf -> leaf.every = Duration.ofMinutes(5));
    site.run(4);
    assertThat(relay.duty()).isEqualTo(busy);
    site.run(15);
    assertThat(relay.duty()).isLessThan(busy / 2);
  }

  @Test
  void interferenceIsMetAtTheFirstReport() {
    List<Sensor> chain = site.chain(3);
    site.run(30);
    double calm = chain.get(1).duty();
    chain.forEach(sensor -> sensor.retriesPerTenPackets = 80);
    site.run(2);

    assertThat(chain.get(1).duty()).isGreaterThan(3 * calm);
  }

  @Test
  void readingsThatAreLaterThanModelledSpeedTheRouteUp() {
    List<Sensor> chain = site.chain(3);
    chain.get(2).every = Duration.ofSeconds(30);
    site.run(5);
    double modelled = chain.get(1).duty();
    chain.get(2).latency = Duration.ofSeconds(14);
    site.run(10);

    assertThat(chain.get(1).duty()).isGreaterThan(1.3 * modelled);
  }

  @Test
  void aFillingQueueSpeedsTheRouteUpBeforeAnyReadingIsLate() {
    List<Sensor> chain = site.chain(3);
    site.run(10);
    double before = chain.get(0).duty() + chain.get(1).duty();
    chain.get(1).queued = 30;
    site.run(2);

    assertThat(chain.get(0).duty() + chain.get(1).duty()).isGreaterThan(1.2 * before);
  }

  @Test
  void packetsLostOnAGoodLinkWidenTheWindows() {
    List<Sensor> chain = site.chain(3);
    site.run(10);
    chain.get(2).dropped = 1;
    chain.get(2).retriesPerTenPackets = 104;
    site.run(2);

    assertThat(chain.get(0).get(Knob.DATA_WINDOW)).isEqualTo(15);
  }

  @Test
  void aTargetOutOfReachNamesTheLinkAndThePin() {
    List<Sensor> chain = site.chain(4);
    Sensor slow = chain.get(1);
    slow.pinned = NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(0.2278));
    slow.confirmed = slow.confirmed.with(slow.pinned);
    site.run(10);

    assertThat(site.outlook().targetsMet()).isFalse();
    assertThat(site.remarksOn(chain.get(2)))
        .singleElement()
        .asString()
        .startsWith("limits latency: the link to 0002")
        .contains("the duty cycle of 0002 is pinned");
    assertThat(chain.get(0).duty()).as("no battery is burnt in vain").isLessThan(10);
  }

  @Test
  void latencyGivesWayToADateThatCanBeReached() {
    List<Sensor> chain = site.chain(3);
    Duration wanted = Duration.ofDays(2000);
    chain.forEach(
        sensor -> sensor.targets = new Targets(Duration.ofSeconds(2), 0.99, site.now.plus(wanted)));
    site.run(10);

    assertThat(site.outlook().lifetimePlanned())
        .isBetween(wanted, wanted.multipliedBy(3).dividedBy(2));
    assertThat(site.outlook().targetsMet()).isFalse();
    assertThat(chain.stream().flatMap(sensor -> site.remarksOn(sensor).stream()))
        .anyMatch(remark -> remark.contains("must sleep to reach its date"));
  }

  @Test
  void aDateThatCannotBeReachedIsSaidAndCostsNoLatency() {
    List<Sensor> chain = site.chain(3);
    Sensor relay = chain.get(0);
    relay.targets =
        new Targets(Duration.ofSeconds(10), 0.99, Instant.parse("2060-01-01T00:00:00Z"));
    site.run(10);

    assertThat(site.remarksOn(relay))
        .anyMatch(remark -> remark.startsWith("cannot last until 2060-01-01"));
    assertThat(chain.stream().flatMap(sensor -> site.remarksOn(sensor).stream()))
        .noneMatch(remark -> remark.startsWith("limits latency"));
  }

  @Test
  void deliveryKeepsARelayAwakeWhereLatencyWouldNot() {
    List<Sensor> chain = site.chain(2);
    chain.forEach(sensor -> sensor.targets = new Targets(Duration.ofHours(1), 0.99, null));
    chain.get(1).every = Duration.ofMillis(500);
    site.run(20);

    double windowsPerSecond = chain.get(0).get(Knob.DUTY).fraction() / 0.034176;
    assertThat(2 / windowsPerSecond).as("readings for each window").isBetween(1.0, 10.0);
  }

  @Test
  void onlyKnobsThatANodeHasAreProposed() {
    site.chain(3).forEach(sensor -> sensor.knobs = Set.of(Knob.DUTY));

    assertThat(site.run(10))
        .isNotEmpty()
        .allSatisfy(step -> assertThat(step.settings().knobs()).containsExactly(Knob.DUTY));
  }

  @Test
  void aLeverThatIsSwitchedOffIsLeftAlone() {
    Deployment plain =
        new Deployment(
            new AutoSettings(0.25, Duration.ZERO, Set.of(AutoSettings.Lever.values())),
            Limits.DEFAULT);
    plain.chain(3);

    assertThat(plain.run(10))
        .isNotEmpty()
        .allSatisfy(step -> assertThat(step.settings().knobs()).containsExactly(Knob.DUTY));
  }

  @Test
  void aStockSleeperSleepsUpToItsTargetAtLessPower() {
    Sensor stock = site.add();
    stock.kind = Capabilities.Kind.STOCK_XBEE;
    stock.knobs = Set.of(Knob.DUTY, Knob.DATA_WINDOW, Knob.TX_POWER_DBM);
    site.run(2);

    assertThat(stock.silence()).isEqualTo(Duration.ofMillis(7500));
    assertThat(stock.get(Knob.TX_POWER_DBM)).isEqualTo(-15);
  }

  @Test
  void aStockSleeperIsNeverWokenMoreThanItWasCommissionedTo() {
    Sensor stock = site.add();
    stock.kind = Capabilities.Kind.STOCK_XBEE;
    stock.knobs = Set.of(Knob.DUTY);
    stock.targets = new Targets(Duration.ofMillis(200), 0.99, null);

    assertThat(site.run(5)).isEmpty();
  }

  @Test
  void staleReportsThatNameEachOtherAsParentsHarmNobodyElse() {
    List<Sensor> chain = site.chain(2);
    Sensor one = site.add();
    one.under(site.add().under(one));

    assertThat(site.run(10))
        .extracting(Proposal::node)
        .containsOnly(chain.get(0).id, chain.get(1).id);
  }

  @Test
  void aClockThatStepsBackHoldsNothingUp() {
    List<Sensor> chain = site.chain(3);
    site.run(10);
    double before = chain.get(1).duty();
    site.now = site.now.minus(Duration.ofDays(1));
    chain.get(2).targets = new Targets(Duration.ofSeconds(1), 0.99, null);
    site.run(2);

    assertThat(chain.get(1).duty()).isGreaterThan(3 * before);
  }

  @Test
  void aDeepGridIsPlannedWithinItsTargets() {
    Fleet fleet = PlanningBenchmark.grid(400).fleet();
    Plan.Outlook outlook = Policies.named(Auto.NAME, RuleSettings.DEFAULT).plan(fleet).outlook();

    assertThat(outlook.targetsMet()).isTrue();
    assertThat(outlook.lifetimePlanned()).isGreaterThan(outlook.lifetimeNow());
  }
}
