package io.dormouse.gateway.radios;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.NodeViews;
import io.dormouse.gateway.loop.Reason;
import io.dormouse.gateway.loop.TrackedNode;
import io.dormouse.gateway.simulation.MemoryRecorder;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualStockNode;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Simulated stock nodes under the whole loop: policy, guard, rollout and dialect. */
class StockNodesTest {
  private static final NodeId FIRST = NodeId.ofShort(1);

  private final VirtualScheduler time = new VirtualScheduler();
  private final Random random = new Random(1);
  private final Recorder recorder = new MemoryRecorder(entry -> {});
  private final Map<NodeId, VirtualStockNode> nodes = new LinkedHashMap<>();
  private final VirtualXBee module =
      new VirtualXBee(time, new NoOtherNodes()).commission("SP", 297).commission("ST", 2000);
  private ControlLoop loop;

  @Test
  void fiftySleepersAreRetunedThroughLossAndRestartsAndNoneIsStranded() {
    addSleepers(50).forEach(node -> node.link(60 + random.nextInt(10), 0.4));
    start("{policy: fixed, mode: apply}");
    time.advance(ofMinutes(5));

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

    assertThat(NodeViews.summary(loop, tracked(FIRST)))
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
    assertThat(loop.remarksOn(tracked(FIRST))).isNotEmpty();
  }

  @Test
  void switchingToObserveStopsCommandsThatWaitForTheirTurn() {
    List<VirtualStockNode> near = addSleepers(12);
    start("{policy: ih-mac, mode: observe}");
    time.advance(ofMinutes(10));
    assertThat(near).allMatch(node -> node.parameter("PL") == 4);

    loop.switchMode(Mode.APPLY);
    for (int second = 0;
        second < 600 && near.stream().allMatch(node -> node.parameter("PL") == 4);
        second++) {
      time.advance(ofSeconds(1));
    }
    loop.switchMode(Mode.OBSERVE);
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
      assertThat(tracked(id).ledger().pending()).as("%s pending", id).isFalse();
      assertThat(tracked(id).ledger().confirmed()).isEqualTo(NodeSettings.fromPlain(settings));
    }
  }

  private void desire(NodeId id, Map<String, ?> settings) {
    Reason reason = new Reason(time.now(), Reason.Origin.OPERATOR, "test", "retune");
    loop.steering().desire(tracked(id), NodeSettings.fromPlain(settings), reason);
  }

  private TrackedNode tracked(NodeId id) {
    return loop.roster().find(id).orElseThrow();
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

  /** Starts the gateway, or starts it again from what it has stored. */
  private void start(String control) {
    if (loop != null) {
      loop.close();
    }
    Settings settings =
        Settings.parse(
            """
            radios: [{type: xbee, port: /dev/ttyUSB0}]
            stock-nodes: {battery: {input: adc0, volts-per-count: 0.004}}
            control: %s
            """
                .formatted(control));
    loop = new ControlLoop(settings, time, recorder, Runnable::run);
    loop.attach(
        "xbee",
        new RadioStack(
            new XBeeCoordinator(module, time),
            null,
            recorder.state("field"),
            recorder.state("stock"),
            loop));
  }

  private static final class NoOtherNodes implements Air {
    @Override
    public void attach(Receiver receiver) {}

    @Override
    public void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
      outcome.accept(Coordinator.Delivery.NO_ACK);
    }
  }
}
