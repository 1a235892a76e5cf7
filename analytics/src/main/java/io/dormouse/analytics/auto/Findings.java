package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.policy.Plan;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the latest plan tells the operator, and expects of the field.
 *
 * @param outlook null until a node with a route has described its radio
 */
record Findings(
    List<Plan.Remark> remarks,
    Plan.@Nullable Outlook outlook,
    Map<NodeId, Corrector.Expectation> expected) {

  static final Findings NONE = new Findings(List.of(), null, Map.of());

  /**
   * Sets the plan against the tree as it stands.
   *
   * @param standing the tree under the settings that the nodes have confirmed
   */
  static Findings of(Tree standing, List<Prospect> planned, Instant now) {
    Map<NodeId, Corrector.Expectation> expected = new HashMap<>();
    double lifetimeNow = Double.POSITIVE_INFINITY;
    for (Station top : standing.branches()) {
      Branch branch = new Branch(top);
      branch.asItIs();
      for (Station station : branch.stations()) {
        expected.put(station.id(), new Corrector.Expectation(top.id(), station.modelledLatency));
        double powerMw =
            Energy.powerMw(station)
                + Energy.borderMw(station.radio, station.rhythm, station.schedules().size());
        lifetimeNow = Math.min(lifetimeNow, Energy.lifetimeSeconds(station, powerMw));
      }
    }
    List<Plan.Remark> remarks = new ArrayList<>();
    Station limit = null;
    double lifetime = Double.POSITIVE_INFINITY;
    for (Prospect prospect : planned) {
      remarks.addAll(new Shortfalls(prospect, now).remarks());
      for (Station station : prospect.lots().keySet()) {
        if (limit == null || prospect.lifetimeSeconds(station) < lifetime) {
          limit = station;
          lifetime = prospect.lifetimeSeconds(station);
        }
      }
    }
    if (limit == null) {
      return NONE;
    }
    Plan.Outlook outlook =
        new Plan.Outlook(
            Words.duration(lifetimeNow), Words.duration(lifetime), limit.id(), remarks.isEmpty());
    String first = "its battery empties first, in %s: it sends %s";
    remarks.add(
        new Plan.Remark(
            limit.id(), Auto.NAME, first.formatted(Words.time(lifetime), Words.rate(limit.load))));
    return new Findings(remarks, outlook, expected);
  }
}
