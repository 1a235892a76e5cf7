package io.dormouse.acceptance.firmware;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.simulation.ClosedLoop;
import io.dormouse.radio.sim.NodeTruth;
import io.dormouse.radio.sim.TakenReading;
import io.dormouse.testbed.Project;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** The real gateway and the real firmware on ns-3, and what the gateway has journalled of them. */
final class Ns3Run implements AutoCloseable {
  final ClosedLoop loop;
  private final List<TakenReading> taken = new ArrayList<>();
  private final Map<Sample, List<Duration>> arrivals = new HashMap<>();
  private final Map<String, Integer> decisions = new HashMap<>();

  private record Sample(NodeId node, double value) {}

  Ns3Run(Scenario scenario, String policy, String moreSettings, long seed) {
    loop =
        new ClosedLoop(
            scenario, ClosedLoop.settings(scenario, policy, moreSettings), seed, Project.root());
    loop.field().onReading(taken::add);
    loop.onEntry(this::note);
  }

  Ns3Run(Scenario scenario, String policy, long seed) {
    this(scenario, policy, "", seed);
  }

  static Scenario scenario(String name) {
    return Scenarios.read(Project.root().resolve("config/scenarios/firmware/" + name + ".yaml"));
  }

  /** One in CI; {@code -Dfirmware.seeds=3} gives the figures of docs/mac.md. */
  static LongStream seeds() {
    return LongStream.rangeClosed(1, Integer.getInteger("firmware.seeds", 1));
  }

  Ns3Run until(Duration elapsed) {
    loop.advance(elapsed.minus(loop.elapsed()));
    return this;
  }

  List<NodeTruth> nodes() {
    return loop.field().nodes();
  }

  int readingsTaken() {
    return taken.size();
  }

  /** The readings that the journal does not hold exactly once. */
  List<TakenReading> lostOrDoubled() {
    return taken.stream()
        .filter(
            each ->
                arrivals.getOrDefault(new Sample(each.node(), each.value()), List.of()).size() != 1)
        .toList();
  }

  /** How long after a moment the first reading of a node arrived that was not yet on its way. */
  Duration firstArrivalAfter(Duration moment, NodeId node, int readingsBefore) {
    return taken.stream()
        .skip(readingsBefore)
        .filter(each -> each.node().equals(node))
        .flatMap(each -> arrivals.getOrDefault(new Sample(node, each.value()), List.of()).stream())
        .min(Comparator.naturalOrder())
        .orElseThrow()
        .minus(moment);
  }

  /** How many decisions have reached a stage, such as "confirmed". */
  int decisions(String stage) {
    return decisions.getOrDefault(stage, 0);
  }

  @Override
  public void close() {
    loop.field().close();
  }

  private void note(Entry entry) {
    if (entry.kind() == Entry.Kind.READING) {
      Sample sample = new Sample(entry.node(), (Double) entry.fields().get("value"));
      arrivals.computeIfAbsent(sample, any -> new ArrayList<>()).add(loop.elapsed());
    } else if (entry.kind() == Entry.Kind.DECISION) {
      decisions.merge(entry.tags().get("stage"), 1, Integer::sum);
    }
  }
}
