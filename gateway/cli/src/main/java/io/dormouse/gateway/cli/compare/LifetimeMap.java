package io.dormouse.gateway.cli.compare;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.cli.compare.Outcome.Place;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Draws a site's routes, with each node coloured by its lifetime on a scale that all maps share.
 */
final class LifetimeMap {
  private static final int SIDE = 260;
  private static final int MARGIN = 16;

  private final DoubleSummaryStatistics days;

  LifetimeMap(List<Outcome> runs) {
    days =
        runs.stream()
            .flatMap(run -> run.places().stream())
            .mapToDouble(Place::lifetimeDays)
            .filter(each -> each > 0 && Double.isFinite(each))
            .summaryStatistics();
  }

  String legend() {
    if (days.getCount() == 0) {
      return "";
    }
    Svg svg = new Svg(360, 20, "Colour scale");
    svg.text("end", 90, 14, Estimate.digits(days.getMin()) + " days");
    for (int i = 0; i < 34; i++) {
      svg.add(
          "<rect x='%d' y='4' width='5.5' height='12' fill='%s'/>", 96 + 5 * i, colour(i / 33.0));
    }
    svg.text("start", 272, 14, Estimate.digits(days.getMax()) + " days");
    return svg.finish();
  }

  String render(Outcome run) {
    List<Place> places = run.places();
    DoubleSummaryStatistics xs = places.stream().mapToDouble(Place::x).summaryStatistics();
    DoubleSummaryStatistics ys = places.stream().mapToDouble(Place::y).summaryStatistics();
    double scale =
        (SIDE - 2 * MARGIN) / Math.max(xs.getMax() - xs.getMin(), ys.getMax() - ys.getMin());
    ToDoubleFunction<Place> x =
        place -> SIDE / 2.0 + (place.x() - (xs.getMin() + xs.getMax()) / 2) * scale;
    ToDoubleFunction<Place> y = place -> MARGIN + (place.y() - ys.getMin()) * scale;
    int height = (int) Math.ceil((ys.getMax() - ys.getMin()) * scale) + 2 * MARGIN;
    Svg svg = new Svg(SIDE, height, "Lifetime of each node under " + run.trial().policy());
    Map<NodeId, Place> byId = new HashMap<>();
    places.forEach(place -> byId.put(place.id(), place));
    for (Place place : places) {
      Place parent = byId.get(place.parent());
      if (parent != null) {
        svg.line(
            "route",
            x.applyAsDouble(place),
            y.applyAsDouble(place),
            x.applyAsDouble(parent),
            y.applyAsDouble(parent));
      }
    }
    double radius = Math.max(2, Math.min(8, 60 / Math.sqrt(places.size())));
    Place first = Collections.min(places, Comparator.comparing(Place::lifetimeDays));
    for (Place place : places) {
      double cx = x.applyAsDouble(place);
      double cy = y.applyAsDouble(place);
      if (place.id().equals(NodeId.COORDINATOR)) {
        svg.add(
            "<rect class='sink' x='%.1f' y='%.1f' width='12' height='12'><title>sink</title></rect>",
            cx - 6, cy - 6);
      } else {
        boolean known = Double.isFinite(place.lifetimeDays());
        svg.add(
            "<circle class='%s' cx='%.1f' cy='%.1f' r='%.1f' fill='%s'><title>%s: %s</title></circle>",
            place.equals(first) ? "first" : "node",
            cx,
            cy,
            radius,
            known ? colour(share(place.lifetimeDays())) : "gray",
            place.id().toString(),
            known ? Estimate.digits(place.lifetimeDays()) + " days" : "not measured");
      }
    }
    return svg.finish();
  }

  private double share(double lifetime) {
    double span = Math.log(days.getMax() / days.getMin());
    return span > 0 ? Math.max(0, Math.log(lifetime / days.getMin()) / span) : 0.5;
  }

  /** Red through sand to blue, which the colour-blind can tell apart too. */
  private static String colour(double share) {
    int[] middle = {236, 210, 140};
    int[] end = share < 0.5 ? new int[] {190, 35, 40} : new int[] {40, 110, 200};
    double weight = Math.abs(2 * share - 1);
    return IntStream.range(0, 3)
        .mapToObj(i -> Long.toString(Math.round(middle[i] + weight * (end[i] - middle[i]))))
        .collect(Collectors.joining(" ", "rgb(", ")"));
  }
}
