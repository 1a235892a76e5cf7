package io.dormouse.gateway.radios;

import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Knob;
import io.dormouse.testbed.digimesh.MeshModule;
import io.dormouse.testbed.digimesh.MeshModule.Quirk;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An operator changes the power of nodes in a simulated DigiMesh network. */
class MeshPowerTest {
  private static final String OBSERVING = "control: {policy: fixed}";

  private final MeshSite site = new MeshSite(1);

  @Test
  void powerGoesDownALevelAtATimeAndOneNodeAtATime() {
    List<MeshModule> chain = site.chain(70, 70);
    site.start(OBSERVING);

    chain.forEach(node -> site.set(node, "tx_power_dbm", 2));
    site.settle();

    assertThat(powerWrites())
        .containsExactly(
            chain.get(0) + " PL=3",
            chain.get(0) + " PL=2",
            chain.get(1) + " PL=3",
            chain.get(1) + " PL=2");
  }

  @Test
  void aRelayKeepsThePowerThatTheNodeBehindItNeeds() {
    List<MeshModule> chain = site.chain(60, 86);
    MeshModule relay = chain.get(0);
    site.start(OBSERVING);

    site.set(relay, "tx_power_dbm", -5);
    site.settle();

    assertThat(relay.get("PP")).isEqualTo(5);
    assertThat(site.ledger(relay).refused().get(Knob.TX_POWER_DBM)).contains(-5);
    assertThat(site.meshView(relay).get("refusals"))
        .asString()
        .contains(
            "at 2 dBm, node " + chain.get(1) + " might hear it at only", "below weakest-rssi");
  }

  @Test
  void aNodeThatSendsNothingIsNotCutOffEither() {
    List<MeshModule> chain = site.chain(60, 100);
    chain.get(1).save("IR", 0);
    site.start(OBSERVING);

    site.set(chain.get(0), "tx_power_dbm", -5);
    site.settle();

    assertThat(powerWrites()).isEmpty();
  }

  @Test
  void aWeakLinkMayGoIfThereIsAGoodDetour() {
    List<MeshModule> chain = site.chain(70, 70);
    site.mesh.link(site.gateway, chain.get(1), 98);
    site.start(OBSERVING);

    site.set(chain.get(1), "tx_power_dbm", -5);
    site.settle();

    assertThat(chain.get(1).get("PL")).isZero();
    assertThat(site.mesh.outOfReach()).isEmpty();
  }

  @Test
  void noDetourRestsOnAPowerThatAPowerCycleWouldTakeAway() {
    List<MeshModule> chain = site.chain(70, 88);
    chain.get(0).save("PL", 0);
    site.mesh.link(site.gateway, chain.get(1), 89);
    site.start(OBSERVING);
    site.set(chain.get(0), "tx_power_dbm", 8);
    site.settle();

    site.set(chain.get(1), "tx_power_dbm", 5);
    site.settle();

    assertThat(powerWrites()).containsExactly(chain.get(0) + " PL=4");
  }

  @Test
  void thePowerGoesBackIfANodeIsMissingAfterwardsEvenAcrossARestart() {
    List<MeshModule> chain = site.chain(70, 70);
    MeshModule relay = chain.get(0);
    site.start(OBSERVING);

    site.set(relay, "tx_power_dbm", 5);
    assertThat(site.await(() -> relay.get("PL") == 3, ofHours(1))).isTrue();
    // A door has closed since the link was measured.
    site.mesh.link(relay, chain.get(1), 106);
    site.restart();
    site.settle();

    assertThat(relay.get("PL")).isEqualTo(4);
    assertThat(site.meshView(relay).get("refusals")).asString().contains(chain.get(1).id());
  }

  @Test
  void powerGoesUpEvenWhileANodeIsMissing() {
    List<MeshModule> chain = site.chain(70, 70);
    chain.get(0).save("PL", 0);
    site.start(OBSERVING);
    site.mesh.link(chain.get(0), chain.get(1), 100);

    site.set(chain.get(0), "tx_power_dbm", 8);
    site.settle();

    assertThat(site.mesh.outOfReach()).isEmpty();
  }

  @Test
  void aPowerCycleIsNoticedAndThePowerSetAgain() {
    MeshModule node = site.chain(70).get(0);
    site.start(OBSERVING);
    site.set(node, "tx_power_dbm", 5);
    site.settle();

    node.powerCycle();
    site.time.advance(ofHours(2));

    assertThat(node.get("PP")).isEqualTo(5);
  }

  @Test
  void aRelayThatListsNoNeighboursKeepsItsPower() {
    List<MeshModule> chain = site.chain(60, 100);
    MeshModule relay = chain.get(0).lacks("FN");
    chain.get(1).save("IR", 0);
    site.start(OBSERVING);

    site.set(relay, "tx_power_dbm", -5);
    site.settle();

    assertThat(powerWrites()).isEmpty();
    assertThat(site.meshView(relay).get("refusals")).asString().contains("lists no neighbours");
  }

  @Test
  void firmwareWithoutSignalStrengthsIsNamedAsTheReason() {
    MeshModule node = site.chain(60).get(0);
    site.mesh.modules().forEach(module -> module.with(Quirk.NO_RSSI));
    site.start(OBSERVING);

    site.set(node, "tx_power_dbm", -5);
    site.settle();

    assertThat(site.meshView(node).get("refusals")).asString().contains("no signal strengths");
  }

  /** The node may coordinate or not, and its own SP is not the network's. */
  @ParameterizedTest
  @CsvSource({"2, false", "0, false", "2, true", "0, true"})
  void aNodeThatIsNoLongerHeardIsSentItsOldPowerBlind(int options, boolean restart) {
    MeshModule node = site.chain(70).get(0).save("SO", options);
    site.start(OBSERVING);

    site.set(node, "tx_power_dbm", 5);
    assertThat(site.await(() -> node.get("PL") == 3, ofHours(1))).isTrue();
    site.mesh.link(site.gateway, node, 106);
    if (restart) {
      site.restart();
    }
    assertThat(site.await(() -> node.get("PL") == 4, ofHours(6))).isTrue();
    site.mesh.link(site.gateway, node, 70);
    site.settle();

    assertThat(node.get("PL")).isEqualTo(4);
    assertThat(site.ledger(node).refused().get(Knob.TX_POWER_DBM)).contains(5);
    assertThat(site.cycles()).containsOnly("18000+2000");
    assertThat(site.mesh.hazards()).isEmpty();
  }

  @Test
  void aLoweredNodeThatStaysSilentIsToBePowerCycledAndIsNotLoweredAgain() {
    MeshModule node = site.chain(70).get(0).save("SO", 0);
    site.start(OBSERVING);
    site.set(node, "tx_power_dbm", 5);
    assertThat(site.await(() -> node.get("PL") == 3, ofHours(1))).isTrue();

    node.powerOff();
    site.time.advance(ofHours(1));
    for (String field : List.of("waiting_for", "refusals")) {
      assertThat(site.meshView(node).get(field))
          .asString()
          .contains("power was lowered", "power cycle")
          .doesNotContain("forget");
    }

    site.restart();
    node.powerCycle();
    site.settle();
    assertThat(node.get("PL")).isEqualTo(4);
    assertThat(site.cycles()).containsOnly("18000+2000");
  }

  private List<String> powerWrites() {
    return site.mesh.writes().stream().filter(write -> write.contains("PL=")).toList();
  }
}
