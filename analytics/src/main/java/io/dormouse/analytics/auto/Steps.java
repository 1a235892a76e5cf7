package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.guard.LinkBudget;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.policy.Proposal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Turns a layout into the commands that lead to it. */
final class Steps {
  /** Lower power also hides a sender from its rivals, so it is kept for the strongest links. */
  private static final int POWER_MARGIN_DB = 10;

  private static final List<Step.Stage> NEAR_TO_FAR =
      List.of(Step.Stage.SAVE_NEAR, Step.Stage.SAVE_MIDWAY, Step.Stage.SAVE_FAR);

  private static final Duration QUIET_REPORT_PERIOD = Duration.ofMinutes(3);

  /** A site with a short superframe was built to answer quickly, and is left so. */
  private static final int QUIET_SUPERFRAMES = 6;

  private final Situation situation;
  private final Layout layout;

  private final Set<Station> deserted = new HashSet<>();
  private final List<Step> steps = new ArrayList<>();

  Steps(Situation situation, Layout layout) {
    this.situation = situation;
    this.layout = layout;
    layout.tree().stations().stream()
        .filter(Station::isMoved)
        .forEach(station -> deserted.add(station.formerParent));
  }

  List<Step> toList() {
    return steps;
  }

  /** Takes a branch to its best. */
  void adopt(Layout.Option option, String cause) {
    int deepest =
        option.branch().stations().stream().mapToInt(station -> station.depth).max().orElse(1);
    for (Station station : option.branch().stations()) {
      if (!station.isRelay() && !situation.isAlive(station)) {
        continue;
      }
      Rhythm rhythm = option.best().of(station).rhythm();
      if (situation.forming() && !station.isRelay() && !station.welcomes) {
        // Its children may be among the nodes that are yet to be heard.
        continue;
      }
      NodeSettings route = route(station);
      NodeSettings pace = pace(station, rhythm);
      Supplier<String> why = () -> cause + ": " + Words.pace(station, option.best());
      if (station.isMoved()) {
        add(Step.Stage.MOVE, station, route.with(power(station)), () -> Words.move(station));
        add(stage(station, rhythm, deepest), station, pace, why);
      } else if (!pace.isEmpty() || lacksPower(station)) {
        add(stage(station, rhythm, deepest), station, pace.with(route).with(power(station)), why);
      }
    }
  }

  /** Leaves a branch as it is, but for a node whose new parent needs more power than its old. */
  void keep(Layout.Option option) {
    for (Station station : option.branch().stations()) {
      if (lacksPower(station)) {
        add(Step.Stage.ANY_TIME, station, power(station), () -> Words.power(station));
      }
    }
  }

  private Step.Stage stage(Station station, Rhythm rhythm, int deepest) {
    if (!station.isRelay() && !station.pacesSink() && !deserted.contains(station)) {
      // A leaf that moves gets all in one command.
      return station.isMoved() ? Step.Stage.MOVE : Step.Stage.ANY_TIME;
    }
    if (rhythm.windows() >= station.rhythm.windows()) {
      return Step.Stage.PREPARE;
    }
    return NEAR_TO_FAR.get(
        Math.min(
            NEAR_TO_FAR.size() - 1,
            NEAR_TO_FAR.size() * (station.depth - 1) / Math.max(1, deepest - 1)));
  }

  private NodeSettings pace(Station station, Rhythm rhythm) {
    NodeSettings wanted = rhythm.toSettings(station.radio);
    DutyCycle duty =
        requireNonNull(layout.choices().get(station)).allowed(wanted.get(Knob.DUTY).orElseThrow());
    boolean samePace = rhythm.windows() == station.rhythm.windows();
    return changes(
        station,
        wanted
            .with(Knob.DUTY, duty)
            .with(Knob.BURST, station.burst)
            .with(reporting(station))
            .only(knob -> !(samePace && knob.equals(Knob.DUTY))));
  }

  /**
   * A first hop listens for the gateway once a report period, at about the cost of its sleep. The
   * nodes behind it still report news within a minute, which has it listen sooner.
   */
  private NodeSettings reporting(Station station) {
    Duration built = station.node.initial().get(Knob.REPORT_PERIOD).orElse(null);
    if (built == null) {
      return NodeSettings.NONE;
    }
    Duration quiet =
        Durations.min(
            QUIET_REPORT_PERIOD,
            station.radio.traits().superframe().multipliedBy(QUIET_SUPERFRAMES));
    boolean worthwhile = station.depth == 1 && quiet.compareTo(built.multipliedBy(2)) >= 0;
    return worthwhile || station.node.desired().has(Knob.REPORT_PERIOD)
        ? NodeSettings.of(
            Knob.REPORT_PERIOD, situation.limits().reportPeriod().clamp(worthwhile ? quiet : built))
        : NodeSettings.NONE;
  }

  /** Names a new parent, or frees a node from one that it has had to give up. */
  private static NodeSettings route(Station station) {
    NodeId named = station.settings.get(Knob.PARENT).orElse(station.id());
    if (station.isMoved()) {
      return NodeSettings.of(Knob.PARENT, station.parent.id());
    }
    return named.equals(station.parent.id()) || named.equals(station.id())
        ? NodeSettings.NONE
        : changes(station, NodeSettings.of(Knob.PARENT, station.id()));
  }

  private NodeSettings power(Station station) {
    return changes(
        station,
        LinkBudget.of(station.node, station.parent.id(), situation.limits().assumedSensitivityDbm())
            .map(
                link ->
                    link.leastLevelDbm(
                        Math.max(POWER_MARGIN_DB, situation.limits().linkMarginDb())))
            .map(
                dbm ->
                    NodeSettings.of(Knob.TX_POWER_DBM, situation.limits().txPowerDbm().clamp(dbm)))
            .orElse(NodeSettings.NONE));
  }

  private boolean lacksPower(Station station) {
    int present = station.settings.get(Knob.TX_POWER_DBM).orElse(Integer.MAX_VALUE);
    return station.node.desired().has(Knob.TX_POWER_DBM)
        && power(station).get(Knob.TX_POWER_DBM).filter(dbm -> dbm > present).isPresent();
  }

  private static NodeSettings changes(Station station, NodeSettings wanted) {
    return wanted.only(station::canSet).differingFrom(station.settings);
  }

  private void add(Step.Stage stage, Station station, NodeSettings settings, Supplier<String> why) {
    if (!settings.isEmpty()) {
      steps.add(new Step(stage, new Proposal(station.id(), settings, Auto.NAME, why.get())));
    }
  }
}
