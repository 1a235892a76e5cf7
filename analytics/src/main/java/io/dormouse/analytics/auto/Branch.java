package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.NodeId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;

/** A part of the tree whose latencies depend on no other. */
final class Branch {
  private final Station top;
  private final List<Station> stations;

  Branch(Station top) {
    this.top = top;
    stations = top.subtree().stream().filter(station -> !station.isSink()).toList();
  }

  NodeId id() {
    return top.id();
  }

  /** Each before its children, and without the sink. */
  List<Station> stations() {
    return stations;
  }

  /** Puts a service on trial at each station. */
  void serve(Function<Station, Service> services) {
    stations.forEach(station -> station.service = services.apply(station));
    paceSink();
    Latency.update(top);
  }

  /** Puts one station's service on trial, and keeps it if every station then passes a test. */
  boolean tryOut(Station station, Service service, Predicate<Station> test) {
    Service before = station.service;
    station.service = service;
    Station changed = station.pacesSink() && paceSink() ? top : station;
    boolean overflows = changed.isSink() && top.service.overflows();
    if (!overflows && Latency.holds(changed, test)) {
      return true;
    }
    station.service = before;
    paceSink();
    Latency.update(changed);
    return false;
  }

  /** What the services on trial come to. */
  Prospect prospect() {
    Map<Station, Prospect.Lot> lots = new LinkedHashMap<>();
    for (Station station : stations) {
      lots.put(
          station,
          new Prospect.Lot(
              station.service.rhythm(),
              station.latency(),
              Energy.powerMw(station),
              station.parent.service.overflows()));
    }
    return new Prospect(lots);
  }

  /** What the settings that the plan starts from come to. */
  Prospect asItIs() {
    serve(station -> Service.of(station, station.rhythm));
    return prospect();
  }

  /** Has a sleeping sink follow its most wakeful child, and says whether that changed anything. */
  private boolean paceSink() {
    if (!top.isSink()) {
      return false;
    }
    int windows =
        top.children.stream().mapToInt(child -> child.service.rhythm().windows()).max().orElse(1);
    if (windows == top.service.rhythm().windows()) {
      return false;
    }
    Rhythm built = top.rhythm;
    top.service = Service.of(top, new Rhythm(windows, 0, built.dataWindow(), built.syncWindow()));
    return true;
  }
}
