package io.dormouse.radio.spinel;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.contract.FaultyCable;
import io.dormouse.radio.field.FieldDialect;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.sim.SimulatedField;
import io.dormouse.radio.time.VirtualScheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** The field protocol, spoken through an RCP to simulated sleeping nodes. */
class RcpOnAFieldTest implements FieldListener, Coordinator.Listener {
  private static final SiteKey KEY = SiteKey.parse("000102030405060708090a0b0c0d0e0f");
  private static final NodeId FARTHEST = NodeId.ofShort(3);
  private static final Scenario CHAIN =
      Scenarios.parse(
          """
          duration: 1h
          radio: cc2420
          sink: always-on
          topology: {kind: chain, nodes: 4, spacing: 20m, range: 25m}
          mac: {duty: 10%}
          traffic: [{from: all, every: 30s}]
          """);

  private final VirtualScheduler time = new VirtualScheduler();
  private final FaultyCable cable = new FaultyCable(time);
  private final Coordinator radio =
      new SpinelCoordinator(cable.hostEnd(), time, RcpNetwork.DEFAULT);
  private final FieldDialect dialect =
      new FieldDialect(radio, time, KEY, DurableMap.inMemory(), this);
  private final Set<NodeId> read = new HashSet<>();
  private final Map<NodeId, NodeSettings> confirmed = new HashMap<>();
  private final List<String> rejections = new ArrayList<>();

  @Test
  void aNodeThreeHopsAwayIsHeardAndTunedAcrossAResetOfTheDongle() {
    try (SimulatedField field = new SimulatedField(CHAIN, 1, time, KEY)) {
      VirtualRcp rcp = new VirtualRcp(cable.radioEnd(), field);
      radio.start(this);
      field.start();
      time.advance(Duration.ofMinutes(10));

      dialect.command(FARTHEST, 1, NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(20)));
      time.schedule(Duration.ofMillis(300), rcp::powerCycle);
      time.advance(Duration.ofMinutes(10));
    }

    assertThat(read).hasSize(3);
    assertThat(confirmed.get(FARTHEST).get(Knob.DUTY)).contains(DutyCycle.ofPercent(20));
    assertThat(rejections).isEmpty();
  }

  @Override
  public void onStatus(RadioStatus status) {}

  @Override
  public void onData(NodeId neighbour, @Nullable Integer rssiDbm, byte[] payload) {
    dialect.receive(neighbour, rssiDbm, payload);
  }

  @Override
  public void onDamaged(String cause) {
    rejections.add(cause);
  }

  @Override
  public boolean admits(NodeId node, Capabilities.Kind kind) {
    return true;
  }

  @Override
  public void onHello(NodeId node, Capabilities capabilities) {}

  @Override
  public void onReport(NodeId node, Report report) {}

  @Override
  public void onReading(NodeId node, Reading reading) {
    read.add(node);
  }

  @Override
  public void onSettings(NodeId node, int version, NodeSettings inForce, Set<Knob<?>> refused) {
    confirmed.put(node, inForce);
  }

  @Override
  public void onRejected(Rejection kind, String detail) {
    rejections.add(detail);
  }
}
