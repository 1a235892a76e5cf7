package io.dormouse.radio.sim;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.time.VirtualScheduler;
import java.time.Duration;
import java.util.function.Function;

/** A field in virtual time, with nobody at the gateway's end. */
final class Run {
  static final SiteKey KEY = SiteKey.parse("000102030405060708090a0b0c0d0e0f");

  final VirtualScheduler time = new VirtualScheduler();
  final SimulatedField field;
  private final Scenario scenario;

  Run(Scenario scenario, long seed) {
    this(scenario, time -> new SimulatedField(scenario, seed, time, KEY));
  }

  Run(Scenario scenario, Function<VirtualScheduler, SimulatedField> fields) {
    this.scenario = scenario;
    field = fields.apply(time);
    field.start();
  }

  /** A scenario as its file would give it. */
  static Run of(String yaml) {
    return new Run(Scenarios.parse(yaml), 1);
  }

  static NodeId id(int node) {
    return NodeId.ofShort(node);
  }

  Run until(Duration uptime) {
    time.advance(uptime.minus(time.uptime()));
    return this;
  }

  Run impose(int node, NodeSettings settings) {
    field.impose(id(node), settings);
    return this;
  }

  Run imposeOnAll(NodeSettings settings) {
    field.nodes().forEach(node -> field.impose(node.id(), settings));
    return this;
  }

  NodeTruth node(int node) {
    return field.node(id(node));
  }

  Results finish() {
    until(scenario.duration());
    while (!field.drained()) {
      time.advance(Duration.ofSeconds(10));
    }
    return field.results();
  }
}
