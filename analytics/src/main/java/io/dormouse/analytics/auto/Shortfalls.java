package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.policy.Plan;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/** Names the node or link that keeps a branch from its targets. */
record Shortfalls(Prospect prospect, Instant now) {
  List<Plan.Remark> remarks() {
    List<Plan.Remark> remarks = new ArrayList<>();
    Map<Station, Station> latestBehind = new LinkedHashMap<>();
    for (Station station : prospect.lots().keySet()) {
      if (prospect.of(station).overflows() && isBusiestChild(station)) {
        remarks.add(remark(station, "limits delivery: " + link(station) + ", and may overflow"));
      }
      if (!Energy.lasts(station, prospect.of(station).powerMw(), now)) {
        remarks.add(
            remark(
                station,
                "cannot last until %s and still deliver: its battery holds %s"
                    .formatted(
                        LocalDate.ofInstant(
                            requireNonNull(station.node.targets().lastUntil()), ZoneOffset.UTC),
                        Words.time(prospect.lifetimeSeconds(station)))));
      }
      if (prospect.lateness(station) > 1) {
        latestBehind.merge(
            slowestHop(station),
            station,
            BinaryOperator.maxBy(Comparator.comparingDouble(prospect::lateness)));
      }
    }
    latestBehind.forEach(
        (hop, late) ->
            remarks.add(
                remark(
                    hop,
                    "limits latency: %s%s; %s"
                        .formatted(link(hop), restraint(hop.parent), Words.late(late, prospect)))));
    return remarks;
  }

  private static boolean isBusiestChild(Station station) {
    return station
        == Collections.max(
            station.parent.children, Comparator.comparingDouble(child -> child.load));
  }

  /** The sender on a station's route whose hop adds most. */
  private Station slowestHop(Station from) {
    Station slowest = from;
    for (Station at = from; !at.isSink(); at = at.parent) {
      slowest = added(at) > added(slowest) ? at : slowest;
    }
    return slowest;
  }

  private double added(Station sender) {
    return prospect.of(sender).latency()
        - (sender.parent.isSink() ? 0 : prospect.of(sender.parent).latency());
  }

  private static String link(Station sender) {
    return "the link to %s carries %s, with %d %% of attempts answered"
        .formatted(sender.parent.id(), Words.rate(sender.load), Math.round(100 * sender.link));
  }

  /** Why a receiver does not simply wake more often. */
  private String restraint(Station receiver) {
    if (receiver.isSink() || prospect.of(receiver).rhythm().alwaysOn()) {
      return "";
    }
    if (!receiver.canSet(Knob.DUTY)) {
      return ", and the duty cycle of " + receiver.id() + " is pinned or cannot be set at present";
    }
    return receiver.node.targets().lastUntil() == null
        ? ""
        : ", and " + receiver.id() + " must sleep to reach its date";
  }

  private static Plan.Remark remark(Station station, String text) {
    return new Plan.Remark(station.id(), Auto.NAME, text);
  }
}
