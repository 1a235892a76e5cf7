package io.dormouse.radio.field;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.radio.FieldListener;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A listener that keeps what it is told. */
final class Heard implements FieldListener {
  final List<String> events = new ArrayList<>();
  final List<Rejection> rejections = new ArrayList<>();
  final List<String> complaints = new ArrayList<>();
  final Map<NodeId, Capabilities> capabilities = new HashMap<>();
  final Map<NodeId, VersionedSettings> settings = new HashMap<>();
  final Set<NodeId> barred = new HashSet<>();
  private final Map<NodeId, List<Report>> reports = new HashMap<>();
  private final Map<NodeId, List<Reading>> readings = new HashMap<>();

  List<Report> reports(NodeId node) {
    return reports.computeIfAbsent(node, id -> new ArrayList<>());
  }

  Report lastReport(NodeId node) {
    return reports(node).get(reports(node).size() - 1);
  }

  List<Reading> readings(NodeId node) {
    return readings.computeIfAbsent(node, id -> new ArrayList<>());
  }

  @Override
  public boolean admits(NodeId node, Capabilities.Kind kind) {
    return !barred.contains(node);
  }

  @Override
  public void onHello(NodeId node, Capabilities declared) {
    events.add("hello " + node);
    capabilities.put(node, declared);
  }

  @Override
  public void onReport(NodeId node, Report report) {
    events.add("report " + node);
    reports(node).add(report);
  }

  @Override
  public void onReading(NodeId node, Reading reading) {
    events.add("reading " + node);
    readings(node).add(reading);
  }

  @Override
  public void onSettings(NodeId node, int version, NodeSettings inForce, Set<Knob<?>> refused) {
    events.add("settings " + node);
    settings.put(node, new VersionedSettings(version, inForce, refused));
  }

  @Override
  public void onRejected(Rejection kind, String detail) {
    rejections.add(kind);
    complaints.add(detail);
  }
}
