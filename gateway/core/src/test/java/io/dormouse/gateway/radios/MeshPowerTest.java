package io.dormouse.gateway.radios;

import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Knob;
import io.dormouse.testbed.digimesh.MeshModule;
import java.util.List;
import org.junit.jupiter.api.Test;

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

  private List<String> powerWrites() {
    return site.mesh.writes().stream().filter(write -> write.contains("PL=")).toList();
  }
}
