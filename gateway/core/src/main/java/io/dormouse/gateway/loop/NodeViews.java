package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.Targets;
import io.dormouse.analytics.model.Traffic;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.internal.tuning.Tuning;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.watch.BatteryWatch;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A node as MQTT and the API show it. What is unknown is null. */
@SuppressWarnings("InlineMeSuggester") // What the deprecated methods call is no API.
public final class NodeViews {
  private final Roster roster;
  private final Pins pins;
  private final BatteryWatch batteries;
  private final Stations stations;
  private final Tuning tuning;
  private final WallClock clock;

  NodeViews(
      Roster roster,
      Pins pins,
      BatteryWatch batteries,
      Stations stations,
      Tuning tuning,
      WallClock clock) {
    this.roster = roster;
    this.pins = pins;
    this.batteries = batteries;
    this.stations = stations;
    this.tuning = tuning;
    this.clock = clock;
  }

  /** The line of a node list. */
  @Internal
  public Map<String, Object> summary(TrackedNode node) {
    Map<String, Object> view = new LinkedHashMap<>();
    Report report = node.report;
    Double charge = batteries.charge(node.id());
    // A stock node's samples carry neither a sequence number nor an age.
    Traffic traffic = node.kind() == Capabilities.Kind.DORMOUSE ? node.traffic : Traffic.NONE;
    long sent = traffic.delivered() + traffic.lost();
    view.put("id", node.id().toString());
    view.put("name", roster.nameOf(node));
    view.put("group", roster.groupOf(node));
    view.put("radio", node.radio);
    view.put("kind", node.kind() == Capabilities.Kind.DORMOUSE ? "dormouse" : "stock-xbee");
    view.put("last_heard", node.lastHeard.toString());
    view.put("parent", report == null ? null : report.parent().toString());
    view.put("hops", report == null ? null : report.hops());
    view.put("rssi_dbm", report == null ? null : report.rssiDbm());
    view.put("battery_v", report == null ? null : report.battery().volts());
    view.put("battery_percent", charge == null ? null : Math.round(charge * 1000) / 10.0);
    view.put("forecast", batteries.forecast(node.id()).toPlain(clock.now()));
    view.put(
        "schedules",
        report == null ? List.of() : report.schedules().stream().map(NodeId::toString).toList());
    view.put("delivery", sent == 0 ? null : traffic.delivered() / (double) sent);
    view.put("latency_p95_s", traffic.latencyP95().map(Durations::seconds).orElse(null));
    view.put("desired", node.ledger.desired().toPlain());
    view.put("pending", node.ledger.unconfirmed().toPlain());
    view.put("confirmed", node.ledger.confirmed().toPlain());
    view.put("pinned", pins.of(node).toPlain());
    view.put("proposed", node.proposed.toPlain());
    return view;
  }

  /** The summary, and why the node has its settings. */
  @Internal
  public Map<String, Object> state(TrackedNode node) {
    Map<String, Object> view = summary(node);
    view.put("refused", node.ledger.refused().toPlain());
    view.put("reasons", reasons(node.ledger));
    view.put(
        "remarks",
        tuning.remarksOn(node).stream()
            .map(remark -> Map.of("rule", remark.rule(), "text", remark.text()))
            .toList());
    stations.of(node).ifPresent(station -> view.putAll(station.describe(node)));
    return view;
  }

  /** The state, and what the node hears and can do. */
  @Internal
  public Map<String, Object> detail(TrackedNode node) {
    Map<String, Object> view = state(node);
    Report report = node.report;
    Capabilities can = node.capabilities;
    Targets targets = roster.profileOf(node.id()).targets();
    view.put("temperature_c", report == null ? null : report.temperatureCelsius());
    view.put(
        "neighbours",
        report == null ? List.of() : report.neighbours().stream().map(Json::toPlain).toList());
    view.put(
        "targets",
        Map.of(
            "latency_p95_s",
            Durations.seconds(targets.latencyP95()),
            "delivery",
            targets.delivery()));
    view.put("supports", Knob.ALL.stream().filter(can::supports).map(Knob::key).toList());
    view.put(
        "ranges",
        Map.of(
            Knob.DUTY.key(), List.of(can.duty().min().percent(), can.duty().max().percent()),
            Knob.DATA_WINDOW.key(),
                List.of(can.contentionWindow().min(), can.contentionWindow().max())));
    view.put("tx_powers_dbm", can.txPowersDbm());
    return view;
  }

  /**
   * @deprecated Ask {@code Operations}.
   */
  @Deprecated
  public static Map<String, Object> summary(ControlLoop loop, TrackedNode node) {
    return loop.parts().views().summary(node);
  }

  /**
   * @deprecated Ask {@code Operations}.
   */
  @Deprecated
  public static Map<String, Object> state(ControlLoop loop, TrackedNode node) {
    return loop.parts().views().state(node);
  }

  /**
   * @deprecated Ask {@code Operations}.
   */
  @Deprecated
  public static Map<String, Object> detail(ControlLoop loop, TrackedNode node) {
    return loop.parts().views().detail(node);
  }

  private static Map<String, Object> reasons(Ledger ledger) {
    Map<String, Object> reasons = new LinkedHashMap<>();
    for (Knob<?> knob : Knob.ALL) {
      Reason reason = ledger.reasons().get(knob);
      if (reason != null) {
        reasons.put(
            knob.key(),
            Map.of("time", reason.time().toString(), "by", reason.by(), "reason", reason.text()));
      }
    }
    return reasons;
  }
}
