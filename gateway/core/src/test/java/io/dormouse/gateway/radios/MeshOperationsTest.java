package io.dormouse.gateway.radios;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.ops.Operation;
import io.dormouse.gateway.ops.Refusal;
import io.dormouse.testbed.digimesh.MeshModule;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What an operator sees of a simulated DigiMesh network, and does to its cycle and coordinator. */
class MeshOperationsTest {
  private static final String OBSERVING = "control: {policy: fixed}\n";

  private final MeshSite site = new MeshSite(1);
  private final List<MeshModule> chain = site.chain(70, 70, 70);
  private final MeshModule near = chain.get(0);
  private final MeshModule middle = chain.get(1);
  private final MeshModule far = chain.get(2);

  @Test
  void showsTheCycleTheCoordinatorAndTheNeighboursAndOnlyAsks() {
    far.save("NO", 5).save("IF", 3);
    site.start("control: {policy: auto}\nstock-nodes: {mesh: {tune-cycle: true}}");
    site.time.advance(ofHours(3));

    assertThat(site.meshView(far))
        .contains(
            entry("sleep_s", 18.0),
            entry("wake_s", 2.0),
            entry("samples", "a sample every 60 s"),
            entry("sleep_coordinator", site.gateway.id()),
            entry("missed_syncs", 0L),
            entry("neighbours", List.of(Map.of("id", middle.id(), "rssi_dbm", -62))));
    assertThat(site.explain(far))
        .contains(
            entry("parent", middle.id()),
            entry("hops", 3),
            entry(
                "confirmed",
                Map.of(
                    "duty_percent", 10.0, "synchronizer", site.gateway.id(), "tx_power_dbm", 8)));
    assertThat(site.mesh.writes()).isEmpty();
    assertThat(site.mesh.sentWhileAsleep()).isZero();
  }

  @Test
  void countsTheSyncsThatANodeHasMissed() {
    site.start(OBSERVING);
    site.mesh.link(middle, far, 200);
    site.time.advance(MeshSite.SLEEP.plus(MeshSite.WAKE).multipliedBy(4));
    site.mesh.link(middle, far, 70);
    site.time.advance(ofHours(1));

    assertThat(site.meshView(far)).contains(entry("missed_syncs_total", far.get("SQ")));
    assertThat(far.get("SQ")).isBetween(4L, 5L);
  }

  /** The gateway's module is always on or sleeps, and reports the wakes or has to be asked. */
  @ParameterizedTest
  @CsvSource({"7, 5", "7, 1", "8, 5", "8, 1"})
  void aDutyCycleSetOnOneNodeIsWrittenOnceAndConfirmedByEach(int sleepMode, int options) {
    site.gateway.save("SM", sleepMode).save("SO", options);
    site.start(OBSERVING);

    site.set(far, "duty_percent", 2);
    assertThat(chain).allMatch(node -> site.ledger(node).unconfirmed().has(Knob.DUTY));
    site.settle();
    site.time.advance(ofHours(1));

    assertThat(site.cycles()).containsOnly("156800+3200");
    assertThat(site.mesh.writes())
        .containsExactly(writes(site.gateway, "SP=15680", "ST=3200", "AC"));
    assertThat(chain)
        .extracting(node -> site.ledger(node).confirmed().get(Knob.DUTY).orElseThrow())
        .containsOnly(DutyCycle.ofPercent(2));
    assertThat(site.mesh.sentWhileAsleep()).isZero();
    assertThat(site.entries)
        .filteredOn(entry -> entry.kind() == Entry.Kind.ALERT)
        .noneMatch(alert -> alert.toString().contains("silent"));
  }

  @Test
  void theWayBackLeadsToTheCycleThatWasFoundEvenAfterARestart() {
    site.start(OBSERVING);
    site.set(far, "duty_percent", 2);
    site.settle();
    site.restart();

    site.set(near, "duty_percent", 10);
    site.settle();

    assertThat(site.cycles()).containsOnly("18000+2000");
  }

  @Test
  void theCycleGoesToTheNodeThatCoordinates() {
    site.gateway.save("SO", 0x06);
    middle.save("SO", 0x01).save("IR", 0);
    site.start(OBSERVING);

    site.set(far, "duty_percent", 5);
    site.settle();

    assertThat(site.mesh.writes()).containsExactly(writes(middle, "SP=3800", "ST=2000", "AC"));
    assertThat(site.cycles()).containsOnly("38000+2000");
  }

  @Test
  void aCoordinatorThatSendsNothingAndThatOnlyTheGatewayHearsIsFound() {
    MeshModule hidden = site.chain(70).get(0).save("SO", 0x01).save("IR", 0);
    site.gateway.save("SO", 0x06);

    site.start(OBSERVING);

    assertThat(site.meshView(far)).contains(entry("sleep_coordinator", hidden.id()));
  }

  @Test
  void thePeriodStaysAWholeMultipleWhenTheFirmwareRaisesTheWake() {
    site.gateway.needsWakeOf(2_345);
    site.start(OBSERVING);

    site.set(far, "duty_percent", 5);
    site.settle();

    assertThat(site.cycles()).containsOnly("76000+4000");
    assertThat(site.mesh.hazards()).isEmpty();
  }

  @Test
  void theWakeIsNeverShorterThanCommandsNeedNorTheSleepLongerThanAllowed() {
    site.start(OBSERVING + "stock-nodes: {mesh: {shortest-wake: 1ms, longest-sleep: 1min}}");

    assertThatThrownBy(() -> site.set(far, "duty_percent", 4)).hasMessageContaining("4.78 % to");
    site.set(far, "duty_percent", 4.78);
    site.settle();

    assertThat(site.cycles()).containsOnly("38080+1920");
  }

  @Test
  void aDeadNodeHoldsUpAChangeByNameUntilItIsForgotten() {
    site.start(OBSERVING);
    far.powerOff();

    site.set(near, "duty_percent", 5);
    site.time.advance(ofHours(2));
    assertThat(site.mesh.writes()).isEmpty();
    assertThat(site.meshView(near).get("waiting_for")).asString().contains(far.id(), "forget it");
    assertThat(site.loop.parts().stations().get().get(0).meshWaitsFor())
        .get()
        .asString()
        .contains(far.id());

    site.perform(Operation.FORGET, Map.of("node", far.id()));
    site.settle();
    assertThat(middle.get("OS")).isEqualTo(3800);
  }

  @Test
  void aNodeThatStaysDeadIsLeftOutAndTakesTheCycleWhenItReturns() {
    site.start(OBSERVING + "stock-nodes: {mesh: {give-up-after: 3h}}");
    far.powerOff();

    site.set(near, "duty_percent", 5);
    site.time.advance(ofHours(4));
    assertThat(site.ledger(middle).confirmed().get(Knob.DUTY)).contains(DutyCycle.ofPercent(5));
    assertThat(site.ledger(far).pending()).isTrue();

    far.powerCycle();
    site.settle();
    assertThat(site.cycles()).containsOnly("38000+2000");
  }

  @Test
  void aRelayThatIsNotAdmittedIsStillWaitedFor() {
    site.start(OBSERVING + "stock-nodes: {allow: [\"%s\", \"%s\"]}".formatted(near, middle));
    far.powerOff();

    site.set(near, "duty_percent", 5);
    site.time.advance(ofHours(1));

    assertThat(site.loop.parts().roster().size()).isEqualTo(2);
    assertThat(site.meshView(near).get("waiting_for")).asString().contains(far.id());
  }

  @Test
  void theOldCoordinatorStepsDownBeforeTheNewOneStepsUpAndTheWayBackRestoresBoth() {
    site.start(OBSERVING);

    site.set(far, "synchronizer", middle.id());
    site.settle();
    assertThat(site.mesh.writes())
        .filteredOn(write -> write.contains("SO="))
        .containsExactly(site.gateway + " SO=4", middle + " SO=1");
    assertThat(site.mesh.modules()).filteredOn(MeshModule::isCoordinator).containsExactly(middle);
    assertThat(site.cycles()).containsOnly("17990+2010");

    site.set(near, "synchronizer", site.gateway.id());
    site.settle();
    assertThat(site.mesh.modules())
        .extracting(module -> module.get("SO"))
        .containsExactly(5L, 2L, 2L, 2L);
    assertThat(site.cycles()).containsOnly("18000+2000");
    assertThat(site.mesh.hazards()).isEmpty();
  }

  @Test
  void aResetThatMakesTheGatewayPreferredAgainIsUndone() {
    site.start(OBSERVING);
    site.set(far, "synchronizer", middle.id());
    site.settle();

    site.gateway.powerCycle();
    site.time.advance(ofMinutes(5));

    assertThat(site.mesh.modules()).filteredOn(MeshModule::isPreferred).containsExactly(middle);
  }

  @Test
  void namingASynchronizerCuresANetworkWhoseCoordinatorHasDied() {
    site.gateway.save("SO", 0x06);
    far.save("SO", 0x01);
    site.start(OBSERVING);
    far.powerOff();
    site.perform(Operation.FORGET, Map.of("node", far.id()));
    site.time.advance(ofMinutes(5));

    site.set(near, "synchronizer", site.gateway.id());
    site.settle();

    assertThat(site.gateway.isCoordinator()).isTrue();
    assertThat(middle.get("MS")).isZero();
  }

  @Test
  void aSynchronizerThatIsGoneIsRefusedForAllMembers() {
    site.start(OBSERVING);
    assertThatThrownBy(() -> site.set(near, "synchronizer", "0013a200ffffffff"))
        .hasMessageContaining("neither in this DigiMesh network nor the gateway's module");

    far.powerOff();
    site.set(near, "synchronizer", far.id());
    site.perform(Operation.FORGET, Map.of("node", far.id()));
    site.settle();

    assertThat(List.of(near, middle))
        .allMatch(node -> site.ledger(node).refused().has(Knob.SYNCHRONIZER));
    assertThat(site.meshView(near).get("refusals")).asInstanceOf(LIST).hasSize(1);
    assertThat(site.mesh.writes()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aRestartAfterAnyCommandOfAWriteLeavesNoHalfCycle(int commands) {
    site.start(OBSERVING);
    site.set(far, "duty_percent", 2);
    while (site.mesh.writes().size() < commands) {
      site.time.advance(ofMillis(5));
    }

    site.restart();
    site.settle();

    assertThat(site.cycles()).containsOnly("156800+3200");
    assertThat(site.mesh.hazards()).isEmpty();
  }

  @Test
  void aRestartDoesNotTakeBackACycleThatARemoteCoordinatorIsAboutToSpread() {
    site.gateway.save("SO", 0x04);
    middle.save("SO", 0x01);
    site.start(OBSERVING);
    site.set(far, "duty_percent", 20);
    while (middle.get("SP") != 800) {
      site.time.advance(ofMillis(5));
    }

    site.restart();
    site.settle();

    // Back on the old period at an odd wake, it would never meet a node that missed the new one.
    assertThat(site.mesh.writes()).doesNotContain(middle + " SP=1800");
    assertThat(site.cycles()).containsOnly("8000+2000");
  }

  @Test
  void theNewestWishWinsWhicheverNodeItIsSetOnAndANewcomerTakesItOn() {
    site.start(OBSERVING);
    site.perform(Operation.FORGET, Map.of("node", far.id()));
    site.set(near, "duty_percent", 2);
    site.set(middle, "duty_percent", 5);
    site.settle();
    site.time.advance(ofHours(3));

    assertThat(site.mesh.writes())
        .containsExactly(writes(site.gateway, "SP=3800", "ST=2000", "AC"));
    assertThat(site.ledger(far).desired().get(Knob.DUTY)).contains(DutyCycle.ofPercent(5));
    assertThat(site.ledger(far).initial().get(Knob.DUTY)).contains(DutyCycle.ofPercent(10));
  }

  @Test
  void aPinOnOneNodeRefusesOtherValuesOnAll() {
    site.start(OBSERVING);
    site.perform(Operation.PIN, duty(near, 5));

    for (Operation operation : List.of(Operation.SET, Operation.PIN)) {
      assertThatThrownBy(() -> site.perform(operation, duty(far, 2)))
          .isInstanceOfSatisfying(Refusal.class, no -> assertThat(no.status()).isEqualTo(409))
          .hasMessageContainingAll("whole DigiMesh network", near.id() + " is pinned");
    }
    site.perform(Operation.PIN, duty(near, 2.5));
    site.settle();
    assertThat(site.cycles()).containsOnly("78000+2000");
  }

  @Test
  void pinsThatDisagreeInTheSettingsFileAreBothLeftOutWithARemark() {
    site.start(
        OBSERVING
            + "nodes: {\"%s\": {pin: {duty_percent: 5}}, \"%s\": {pin: {duty_percent: 2}}}"
                .formatted(near, far));
    site.time.advance(ofHours(1));

    assertThat(site.mesh.writes()).isEmpty();
    assertThat(site.explain(near).get("remarks")).asString().contains(far.id() + " is pinned");
  }

  @Test
  void aGroupSetsTheWholeNetworkButNoRolloutDoes() {
    site.start(OBSERVING + "groups: {roof: {members: [\"%s\", \"%s\"]}}".formatted(near, middle));
    Map<String, Object> change = Map.of("group", "roof", "settings", Map.of("duty_percent", 5));

    assertThatThrownBy(() -> site.perform(Operation.START_ROLLOUT, change))
        .hasMessageContaining("cannot be tried on a few nodes first");
    site.perform(Operation.SET, change);
    site.settle();

    assertThat(site.entries)
        .filteredOn(entry -> NodeId.parse(far.id()).equals(entry.node()))
        .extracting(entry -> entry.tags().get("stage"))
        .containsSubsequence("desired", "confirmed")
        .containsOnlyOnce("desired");
  }

  @Test
  void sixtyNodesInSixHopsConfirmAChangeWithinFortyWakes() {
    for (int branch = 1; branch < 10; branch++) {
      site.chain(70, 70, 70, 70, 70, 70);
    }
    site.chain(70, 70, 70);
    site.mesh.lose(0.05);
    site.start(OBSERVING);
    site.time.advance(ofHours(1));

    Duration start = site.time.uptime();
    site.set(far, "duty_percent", 15);
    site.settle();

    long wakes = site.time.uptime().minus(start).dividedBy(MeshSite.SLEEP.plus(MeshSite.WAKE));
    assertThat(site.cycles()).hasSize(61).containsOnly("17000+3000");
    assertThat(wakes).isLessThan(40);
  }

  @Test
  void aNodeThatMissesAChangeIsNamedAndShownWithItsOwnCycle() {
    site.start(OBSERVING);
    site.set(near, "duty_percent", 5);
    while (site.gateway.get("SP") != 3800) {
      site.time.advance(ofMillis(5));
    }

    far.missesSyncs(true);
    site.time.advance(ofMinutes(20));
    Map<String, Object> view = site.meshView(far);
    assertThat(view.get("waiting_for")).asString().contains(far.id());
    assertThat(view).contains(entry("sleep_s", 18.0), entry("samples", "a sample every 20 s"));
    assertThat((Long) view.get("missed_syncs"))
        .isPositive()
        .isLessThanOrEqualTo((Long) view.get("missed_syncs_total"));

    far.missesSyncs(false);
    site.settle();
    site.time.advance(ofMinutes(1));
    assertThat(site.meshView(far).get("waiting_for")).isNull();
  }

  @Test
  void aRefusedHandoverGivesTheOldCoordinatorItsRoleBack() {
    far.refusesToSet("SO");
    site.start(OBSERVING);

    site.set(near, "synchronizer", far.id());
    site.settle();
    site.time.advance(ofMinutes(10));

    assertThat(site.meshView(near).get("refusals")).asString().contains("would not take over");
    assertThat(site.mesh.modules()).filteredOn(MeshModule::isPreferred).containsOnly(site.gateway);
    assertThat(site.cycles()).containsOnly("18000+2000");
    assertThat(site.mesh.hazards()).isEmpty();
  }

  @Test
  void aChangeTakesTheWakesThatTheManualStates() {
    site.mesh.start(MeshSite.SLEEP, MeshSite.WAKE);
    site.restart(OBSERVING);
    site.await(
        () -> site.loop.parts().roster().size() == 3 && site.ledger(far).confirmed().has(Knob.DUTY),
        ofHours(1));

    List<Long> wakes =
        List.of(
            wakesToSet("duty_percent", 15),
            wakesToSet("duty_percent", 12),
            wakesToSet("tx_power_dbm", 5),
            wakesToSet("tx_power_dbm", 2));

    assertThat(wakes).containsExactly(27L, 3L, 27L, 27L);
  }

  private long wakesToSet(String knob, int value) {
    Duration start = site.time.uptime();
    site.set(middle, knob, value);
    site.settle();
    return site.time.uptime().minus(start).dividedBy(MeshSite.SLEEP.plus(MeshSite.WAKE));
  }

  private static Map<String, Object> duty(MeshModule node, double percent) {
    return Map.of("node", node.id(), "settings", Map.of("duty_percent", percent));
  }

  private static String[] writes(MeshModule module, String... commands) {
    return List.of(commands).stream().map(each -> module + " " + each).toArray(String[]::new);
  }
}
