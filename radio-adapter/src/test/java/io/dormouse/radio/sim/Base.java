package io.dormouse.radio.sim;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.field.FieldDialect;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The least of a gateway: a virtual XBee and the field dialect, and what they have heard. */
final class Base implements FieldListener, Coordinator.Listener {
  final Map<NodeId, Capabilities> capabilities = new TreeMap<>();
  final Map<NodeId, Report> reports = new TreeMap<>();
  final Map<NodeId, NodeSettings> confirmed = new TreeMap<>();
  final List<TakenReading> readings = new ArrayList<>();
  final List<String> rejections = new ArrayList<>();

  private final Scheduler time;
  private final FieldDialect dialect;
  private final Map<NodeId, Integer> versions = new HashMap<>();
  private int version;

  Base(Run run) {
    time = run.time;
    Coordinator coordinator = new XBeeCoordinator(new VirtualXBee(time, run.field), time);
    dialect = new FieldDialect(coordinator, time, Run.KEY, DurableMap.inMemory(), this);
    coordinator.start(this);
  }

  /** Sends a command, and again every two minutes until the node confirms it. */
  void command(NodeId node, NodeSettings settings) {
    repeat(node, ++version, settings);
  }

  private void repeat(NodeId node, int number, NodeSettings settings) {
    if (versions.getOrDefault(node, 0) < number) {
      dialect.command(node, number, settings);
      time.schedule(Duration.ofMinutes(2), () -> repeat(node, number, settings));
    }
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
  public void onHello(NodeId node, Capabilities said) {
    capabilities.put(node, said);
  }

  @Override
  public void onReport(NodeId node, Report report) {
    reports.put(node, report);
  }

  @Override
  public void onReading(NodeId node, Reading reading) {
    Reading.Value value = reading.values().get(0);
    readings.add(
        new TakenReading(
            node,
            time.now().minus(reading.age()),
            value.channel(),
            value.value(),
            reading.critical()));
  }

  @Override
  public void onSettings(NodeId node, int number, NodeSettings inForce, Set<Knob<?>> refused) {
    versions.put(node, number);
    confirmed.put(node, inForce);
  }

  @Override
  public void onRejected(Rejection kind, String detail) {
    rejections.add(kind + ": " + detail);
  }
}
