package io.dormouse.gateway.radios;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.gateway.loop.Reason;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualStockNode;
import io.dormouse.radio.xbee.VirtualXBee;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Simulated stock nodes under the whole loop: policy, guard, rollout and dialect. */
class StockNodesTest {
  private static final NodeId FIRST = NodeId.ofShort(1);

  private final XBeeSite site = new XBeeSite();
  private final VirtualScheduler time = site.time;
  private final Random random = site.random;
  private final Map<NodeId, VirtualStockNode> nodes = new LinkedHashMap<>();
  private final VirtualXBee module = site.module.commission("SP", 297).commission("ST", 2000);

  @Test
  void fiftySleepersAreRetunedThroughLossAndRestartsAndNoneIsStranded() {
    addSleepers(50).forEach(node -> node.link(60 + random.nextInt(10), 0.4));
    start("{policy: fixed, mode: apply}");
    time.advance(ofMinutes(30));

    retuneAmidFaults(Map.of("duty_percent", 0.15, "contention_window", 7, "tx_power_dbm", 1));
    assertThat(nodes.values())
        .extracting(
            node -> node.parameter("SP"),
            node -> node.parameter("RN"),
            node -> node.parameter("PL"))
        .containsOnly(tuple(1997L, 3L, 2L));

    retuneAmidFaults(Map.of("duty_percent", 0.5, "contention_window", 1, "tx_power_dbm", 5));
    assertThat(nodes.values())
        .extracting(
            node -> node.parameter("SP"),
            node -> node.parameter("RN"),
            node -> node.parameter("PL"))
        .containsOnly(tuple(597L, 1L, 4L));
  }

  @Test
  void aFallingBatteryLengthensTheSleepAndAPowerCycleDoesNotUndoIt() {
    VirtualStockNode node = addSleepers(1).get(0);
    start("{policy: esmac, mode: apply}");
    time.advance(ofMinutes(10));
    assertThat(node.parameter("SP")).isEqualTo(297);

    node.inputs(560, 0);
    time.advance(ofHours(12));
    assertThat(node.parameter("SP")).isEqualTo(1197);

    node.powerUp();
    time.advance(ofMinutes(5));
    assertThat(node.parameter("SP")).isEqualTo(1197);
  }

  @Test
  void deliveryAndLatencyAreUnknownRatherThanPerfect() {
    addSleepers(1);
    start("{policy: fixed}");
    time.advance(ofMinutes(1));

    assertThat(site.loop.parts().views().summary(site.tracked(FIRST)))
        .containsEntry("battery_v", 3.2)
        .containsEntry("delivery", null)
        .containsEntry("latency_p95_s", null);
  }

  @Test
  void fasterTrafficWidensTheWindow() {
    VirtualStockNode node = addSleepers(1).get(0).commission("RN", 1);
    start("{policy: esmac, mode: apply}");
    time.advance(ofMinutes(10));

    desire(FIRST, Map.of("duty_percent", 10));
    time.advance(ofMinutes(10));

    assertThat(node.parameter("RN")).isEqualTo(3);
  }

  @Test
  void powerControlTurnsDownANearNodeOnlyAndSaysWhichRulesDoNotApply() {
    List<VirtualStockNode> pair = addSleepers(2);
    pair.get(0).link(50, 0);
    pair.get(1).link(93, 0);
    start("{policy: ih-mac, mode: apply}");

    time.advance(ofMinutes(30));

    assertThat(pair).extracting(node -> node.parameter("PL")).containsExactly(0L, 4L);
    assertThat(site.loop.parts().tuning().remarksOn(site.tracked(FIRST))).isNotEmpty();
  }

  @Test
  void switchingToObserveStopsCommandsThatWaitForTheirTurn() {
    List<VirtualStockNode> near = addSleepers(12);
    start("{policy: ih-mac, mode: observe}");
    time.advance(ofMinutes(10));
    assertThat(near).allMatch(node -> node.parameter("PL") == 4);

    site.loop.switchMode(Mode.APPLY);
    for (int second = 0;
        second < 600 && near.stream().allMatch(node -> node.parameter("PL") == 4);
        second++) {
      time.advance(ofSeconds(1));
    }
    site.loop.switchMode(Mode.OBSERVE);
    time.advance(ofSeconds(1));
    List<Long> levels = near.stream().map(node -> node.parameter("PL")).toList();
    time.advance(ofHours(1));

    assertThat(levels).contains(3L, 4L);
    assertThat(near).extracting(node -> node.parameter("PL")).isEqualTo(levels);
  }

  private void retuneAmidFaults(Map<String, ?> settings) {
    nodes.keySet().forEach(id -> desire(id, settings));
    for (int fault = 0; fault < 30; fault++) {
      time.advance(ofSeconds(random.nextInt(120)));
      switch (random.nextInt(5)) {
        case 0 -> start("{policy: fixed, mode: apply}");
        case 1 -> module.reset();
        default -> nodes.get(NodeId.ofShort(1 + random.nextInt(nodes.size()))).powerUp();
      }
    }
    time.advance(ofHours(2));

    for (NodeId id : nodes.keySet()) {
      assertThat(site.tracked(id).ledger().pending()).as("%s pending", id).isFalse();
      assertThat(site.tracked(id).ledger().confirmed()).isEqualTo(NodeSettings.fromPlain(settings));
    }
  }

  private void desire(NodeId id, Map<String, ?> settings) {
    Reason reason = new Reason(time.now(), Reason.Origin.OPERATOR, "test", "retune");
    site.loop.parts().steering().desire(site.tracked(id), NodeSettings.fromPlain(settings), reason);
  }

  /** S2C modules at a duty cycle of 1 %, with 3.2 V on ADC0. */
  private List<VirtualStockNode> addSleepers(int count) {
    for (int address = 1; address <= count; address++) {
      VirtualStockNode node = module.addNode(NodeId.ofShort(address), Generation.S2C, random);
      node.commission("SM", 4).commission("SP", 297).commission("ST", 2000).commission("IR", 1000);
      node.inputs(800, 0).powerUp();
      nodes.put(NodeId.ofShort(address), node);
    }
    return List.copyOf(nodes.values());
  }

  private void start(String control) {
    site.start(
        "stock-nodes: {battery: {input: adc0, volts-per-count: 0.004}}\ncontrol: " + control);
  }
}
