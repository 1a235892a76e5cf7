package io.dormouse.gateway.radios;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.loop.Ledger;
import io.dormouse.radio.xbee.ApiMode;
import io.dormouse.radio.xbee.FrameField;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.digimesh.MeshModule;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** Whether nodes of a simulated DigiMesh are lost: under a naive host, and under the gateway. */
class MeshStrandingTest {
  private static final int SITES = Integer.getInteger("dormouse.meshSites", 100);
  private static final int CHANGES_PER_SITE = 10;
  private static final List<Integer> LEVELS_DBM = List.of(-5, -1, 2, 5, 8);
  private static final String SETTINGS =
      """
      control: {policy: fixed, interval: 1min}
      stock-nodes: {check-every: 30min, mesh: {longest-sleep: 3min}}
      """;

  private final Map<String, Integer> counts = new TreeMap<>();

  @Test
  void noNodeIsStrandedInAThousandSeededChanges() {
    for (int seed = Integer.getInteger("dormouse.meshSeed", 0), left = SITES; left > 0; left--) {
      MeshSite site = randomSite(seed++);
      site.start(SETTINGS);
      assertThat(site.await(() -> isSurveyed(site), ofDays(3)))
          .as("seed %d is surveyed", seed - 1)
          .isTrue();
      for (int change = 0; change < CHANGES_PER_SITE; change++) {
        changeAmidFaults(site, "seed " + (seed - 1) + ", change " + change);
      }
    }

    System.out.println("Simulated DigiMesh changes: " + counts);
    // Refusing everything would strand nobody either.
    assertThat(counts).doesNotContainKeys("duty_percent refused", "synchronizer refused");
    assertThat(counts.get("tx_power_dbm lowered")).isGreaterThan(SITES / 2);
    assertThat(counts.get("tx_power_dbm refused")).isGreaterThan(SITES / 2);
  }

  @Test
  void aNaiveHostCutsOffAllBehindARelayByLoweringItsPower() {
    MeshSite site = new MeshSite(1);
    List<MeshModule> chain = site.chain(70, 100, 70);
    site.mesh.start(MeshSite.SLEEP, MeshSite.WAKE);

    writeNaively(site, chain.get(0), "PL", 0);
    site.time.advance(ofDays(1));

    assertThat(site.mesh.outOfReach()).containsExactly(chain.get(1), chain.get(2));
  }

  @Test
  void aNaiveCycleLosesTheNodesThatMissItsSyncAndAWholeMultipleDoesNot() {
    // 50 ms off a whole multiple, a straggler's wakes slide away from the network's.
    assertThat(outOfReachAnHourAfterAMissedChangeTo(3_805)).isNotEmpty();
    assertThat(outOfReachAnHourAfterAMissedChangeTo(3_800)).isEmpty();
  }

  @Test
  void aNaiveSecondPreferredCoordinatorDriftsAwayWithTheNodesBehindIt() {
    MeshSite site = new MeshSite(1);
    List<MeshModule> chain = site.chain(70, 70, 70);
    site.mesh.start(MeshSite.SLEEP, MeshSite.WAKE);

    writeNaively(site, chain.get(1), "SO", 1);
    site.await(() -> !site.mesh.outOfReach().isEmpty(), ofDays(30));

    assertThat(site.mesh.hazards()).singleElement().asString().contains("second preferred");
    assertThat(site.mesh.outOfReach()).containsExactly(chain.get(1), chain.get(2));
  }

  @Test
  void aCoordinatorThatStartsWithItsOnlyNeighbourFoundsANewNetworkWithoutAnyHost() {
    MeshSite site = new MeshSite(1);
    List<MeshModule> chain = site.chain(70, 70, 70);
    site.mesh.start(MeshSite.SLEEP, MeshSite.WAKE);
    while (site.gateway.get("SS") % 2 == 0) {
      site.time.advance(ofSeconds(1));
    }
    site.time.advance(ofSeconds(10));

    site.gateway.powerOff();
    chain.get(0).powerCycle();
    site.gateway.powerCycle();
    site.time.advance(ofHours(1));

    assertThat(site.mesh.outOfReach()).containsExactly(chain.get(1), chain.get(2));
  }

  private static List<MeshModule> outOfReachAnHourAfterAMissedChangeTo(long sleepTens) {
    MeshSite site = new MeshSite(1);
    List<MeshModule> chain = site.chain(70, 70, 70);
    site.mesh.start(MeshSite.SLEEP, MeshSite.WAKE);
    site.time.advance(ofMinutes(1));
    site.mesh.link(chain.get(0), chain.get(1), 200);
    writeNaively(site, site.gateway, "SP", sleepTens);
    site.time.advance(ofMinutes(40));
    site.mesh.link(chain.get(0), chain.get(1), 70);
    site.time.advance(ofHours(1));
    return site.mesh.outOfReach();
  }

  private static void writeNaively(MeshSite site, MeshModule module, String name, long value) {
    byte[] data = ByteBuffer.allocate(4).putInt((int) value).array();
    XBeeFrame request =
        module.equals(site.gateway)
            ? XBeeFrame.of(FrameType.AT, data)
            : XBeeFrame.of(FrameType.REMOTE_AT, data)
                .withNode(NodeId.parse(module.id()))
                .with(FrameField.OPTIONS, 0x02);
    site.mesh.write(ApiMode.ESCAPED.encode(request.withCommand(name)));
  }

  /** Four to eight nodes, up to five hops deep, with spare links of any quality. */
  private static MeshSite randomSite(int seed) {
    MeshSite site = new MeshSite(seed);
    Random random = site.random;
    List<MeshModule> modules = new ArrayList<>(List.of(site.gateway));
    List<Integer> depths = new ArrayList<>(List.of(0));
    for (int left = 4 + random.nextInt(5); left > 0; left--) {
      MeshModule node = site.mesh.add();
      int parent = Math.max(0, modules.size() - 1 - random.nextInt(2));
      parent = depths.get(parent) == 5 ? 1 : parent;
      int spare = random.nextInt(modules.size());
      if (spare != parent && random.nextBoolean()) {
        site.mesh.link(modules.get(spare), node, 70 + random.nextInt(38));
      }
      site.mesh.link(modules.get(parent), node, 65 + random.nextInt(36));
      // Some relay without sampling, some may coordinate, and some have the network's SP saved.
      node.save("IR", random.nextInt(6) == 0 && left > 1 ? 0 : 0xFFFF);
      node.save("SO", random.nextInt(8) == 0 ? 0 : 2).save("SP", random.nextBoolean() ? 200 : 1800);
      modules.add(node);
      depths.add(depths.get(parent) + 1);
    }
    if (seed % 5 == 0) {
      site.gateway.save("SO", 0x04);
      modules.get(1 + random.nextInt(modules.size() - 1)).save("SO", 0x01);
    }
    if (seed % 20 == 1) {
      site.gateway.save("SO", 0x01);
    }
    site.mesh.lose(0.02 + 0.13 * random.nextDouble());
    return site;
  }

  private static boolean isSurveyed(MeshSite site) {
    return site.loop.parts().roster().size() == site.nodes().size()
        && site.nodes().stream().allMatch(node -> site.ledger(node).confirmed().has(Knob.DUTY));
  }

  private void changeAmidFaults(MeshSite site, String which) {
    Random random = site.random;
    MeshModule node = pick(site.nodes(), random);
    Knob<?> knob = pick(List.of(Knob.DUTY, Knob.SYNCHRONIZER, Knob.TX_POWER_DBM), random);
    Object value =
        knob.equals(Knob.DUTY)
            ? Math.round(130 * Math.pow(30, random.nextDouble())) / 100.0
            : pick(knob.equals(Knob.SYNCHRONIZER) ? ids(site) : LEVELS_DBM, random);
    long levelBefore = node.get("PL");
    site.set(node, knob.key(), value);
    for (int faults = random.nextInt(4); faults > 0; faults--) {
      injectFault(site);
    }

    site.time.advance(ofMinutes(1));
    boolean whole = site.await(() -> isWhole(site), ofDays(2));
    assertThat(whole)
        .as(
            () ->
                "%s, %s=%s on %s: out of reach %s; %s"
                    .formatted(which, knob, value, node, site.mesh.outOfReach(), state(site)))
        .isTrue();
    assertThat(site.mesh.hazards()).as(which).isEmpty();
    boolean refused = site.ledger(node).refused().has(knob);
    boolean lowered = knob.equals(Knob.TX_POWER_DBM) && node.get("PL") < levelBefore;
    counts.merge(knob + (refused ? " refused" : lowered ? " lowered" : " taken"), 1, Integer::sum);
  }

  /** Half of the faults strike within moments of a write, where they hurt most. */
  private void injectFault(MeshSite site) {
    Random random = site.random;
    MeshModule victim = pick(site.nodes(), random);
    int writes = site.mesh.writes().size();
    if (random.nextBoolean()) {
      for (int step = 0; step < 20_000 && site.mesh.writes().size() == writes; step++) {
        site.time.advance(ofMillis(50));
      }
      site.time.advance(ofMillis(random.nextInt(150)));
      List<String> all = site.mesh.writes();
      victim =
          site.nodes().stream()
              .filter(node -> all.size() > writes && all.get(writes).startsWith(node.id()))
              .findFirst()
              .orElse(victim);
    } else {
      site.time.advance(ofSeconds(random.nextInt(300)));
    }
    String fault = pick(List.of("restarts", "resets of the module", "power cycles"), random);
    if (fault.equals("restarts")) {
      site.restart();
    } else {
      powerCycle(site, fault.equals("power cycles") ? victim : site.gateway);
    }
    counts.merge(fault, 1, Integer::sum);
  }

  /**
   * Spares the network the one pair of faults that splits it without any change, as shown above.
   */
  private static void powerCycle(MeshSite site, MeshModule victim) {
    site.await(
        () ->
            site.mesh.modules().stream()
                .filter(other -> !other.equals(victim) && other.isJoining())
                .noneMatch(other -> other.isSavedAsPreferred() || victim.isSavedAsPreferred()),
        ofDays(2));
    victim.powerCycle();
  }

  /** Every node is in reach, and each ledger is settled on what its node really runs. */
  private static boolean isWhole(MeshSite site) {
    return site.isSettled()
        && site.mesh.outOfReach().isEmpty()
        && site.nodes().stream().allMatch(node -> runs(site, node, site.ledger(node)));
  }

  private static boolean runs(MeshSite site, MeshModule node, Ledger ledger) {
    double duty = node.get("OW") / (10.0 * node.get("OS") + node.get("OW"));
    List<String> preferred =
        site.mesh.modules().stream().filter(MeshModule::isPreferred).map(MeshModule::id).toList();
    return ledger.confirmed().get(Knob.DUTY).orElseThrow().equals(DutyCycle.nearest(duty))
        && Math.abs(ledger.intended().get(Knob.DUTY).orElseThrow().fraction() / duty - 1) < 0.02
        && ledger.intended().get(Knob.TX_POWER_DBM).orElseThrow() == node.get("PP")
        && ledger.intended().get(Knob.SYNCHRONIZER).stream()
            .map(NodeId::toString)
            .toList()
            .equals(preferred);
  }

  private static String state(MeshSite site) {
    StringBuilder text = new StringBuilder();
    for (MeshModule module : site.mesh.modules()) {
      text.append("%n%s".formatted(module));
      List.of("OS", "OW", "SS", "MS", "SO", "PL")
          .forEach(name -> text.append(" " + name + "=" + module.get(name)));
      if (!module.equals(site.gateway)) {
        Ledger ledger = site.ledger(module);
        text.append(" desired " + ledger.desired() + " unconfirmed " + ledger.unconfirmed());
      }
    }
    return text + "\n" + site.meshView(site.nodes().get(0));
  }

  private static List<String> ids(MeshSite site) {
    return site.mesh.modules().stream().map(MeshModule::id).toList();
  }

  private static <T> T pick(List<? extends T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
