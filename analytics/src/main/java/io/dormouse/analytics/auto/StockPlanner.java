package io.dormouse.analytics.auto;

import io.dormouse.analytics.guard.LinkBudget;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.SleepCycle;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.analytics.policy.Proposal;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tunes stock XBee nodes, which send straight to the coordinator. A sleeper samples only while it
 * is awake, so a change in what it measures takes up to one sleep to be known: that is its latency.
 *
 * @param offered the latest proposal for each node, which is not made twice
 */
record StockPlanner(Map<NodeId, NodeSettings> offered) {
  static final StockPlanner NONE = new StockPlanner(Map.of());

  /** A command keeps a sleeper awake for seconds, so small changes do not repay it. */
  private static final double WORTHWHILE = 1.1;

  /** Power is lowered with more margin than it is raised at, so that fading moves nothing. */
  private static final int LOWERING_MARGIN_DB = 15;

  private static final int RAISING_MARGIN_DB = 10;

  StockPlanner plan(PlanInput input, Consumer<Proposal> out) {
    Map<NodeId, NodeSettings> next = new HashMap<>();
    for (Node node : input.fleet().nodes().values()) {
      Report report = node.report();
      if (node.capabilities().kind() != Capabilities.Kind.STOCK_XBEE
          || report == null
          || isInMesh(node)
          || input.absent().contains(node.id())) {
        continue;
      }
      NodeSettings last = offered.getOrDefault(node.id(), NodeSettings.NONE);
      if (node.settled()) {
        for (Optional<Proposal> wish :
            List.of(sleep(node, report, input), power(node, report, input))) {
          if (wish.isPresent() && !wish.get().settings().differingFrom(last).isEmpty()) {
            out.accept(wish.get());
            last = last.with(wish.get().settings());
          }
        }
      }
      next.put(node.id(), last);
    }
    return new StockPlanner(next);
  }

  /** As long as the target allows, and never shorter than the node was commissioned with. */
  private static Optional<Proposal> sleep(Node node, Report report, PlanInput input) {
    DutyCycle duty = node.confirmed().get(Knob.DUTY).orElse(null);
    SleepCycle cycle = duty == null ? null : cycle(node, report, duty);
    if (duty == null || cycle == null || !isFree(node, Knob.DUTY, input)) {
      return Optional.empty();
    }
    Duration target = node.targets().latencyP95();
    Duration gap = Durations.ofSeconds(Durations.seconds(target) * (1 - input.settings().margin()));
    Duration sleep =
        Durations.max(Duration.ZERO, cycle.sleep().plus(gap).minus(cycle.longestGap()));
    double fraction =
        Math.min(
            node.initial().get(Knob.DUTY).orElse(duty).fraction(),
            cycle.withSleep(sleep).duty().fraction());
    DutyCycle wanted =
        node.capabilities().duty().clamp(input.limits().duty().clamp(DutyCycle.nearest(fraction)));
    double change = wanted.fraction() / duty.fraction();
    if (change < WORTHWHILE && change > 1 / WORTHWHILE) {
      return Optional.empty();
    }
    return proposal(
        node,
        NodeSettings.of(Knob.DUTY, wanted),
        "the longest sleep that keeps readings fresher than the target of %s; they were up to %s apart"
            .formatted(Durations.describe(target), Durations.describe(cycle.longestGap())));
  }

  /** Null unless the node samples by its sleep. One that states no cycle samples once a wake. */
  private static @Nullable SleepCycle cycle(Node node, Report report, DutyCycle duty) {
    Duration interval = report.nextWithin();
    if (interval == null) {
      return null;
    }
    if (node.capabilities().stock() != null) {
      return node.capabilities().sleepCycle();
    }
    Duration awake = Durations.ofSeconds(duty.fraction() * Durations.seconds(interval));
    return new SleepCycle(awake, interval.minus(awake), Duration.ZERO);
  }

  private static Optional<Proposal> power(Node node, Report report, PlanInput input) {
    Integer present = node.confirmed().get(Knob.TX_POWER_DBM).orElse(null);
    LinkBudget link =
        LinkBudget.of(node, report.parent(), input.limits().assumedSensitivityDbm()).orElse(null);
    if (present == null || link == null || !isFree(node, Knob.TX_POWER_DBM, input)) {
      return Optional.empty();
    }
    int level =
        new Range<>(link.leastLevelDbm(RAISING_MARGIN_DB), link.leastLevelDbm(LOWERING_MARGIN_DB))
            .clamp(present);
    return level == present
        ? Optional.empty()
        : proposal(
            node,
            NodeSettings.of(Knob.TX_POWER_DBM, level),
            "a path loss of %d dB to the coordinator needs %d dBm (was %d)"
                .formatted(link.pathLossDb(), level, present));
  }

  /** Its cycle is the whole network's, and its power carries other nodes' frames. */
  private static boolean isInMesh(Node node) {
    StockTraits stock = node.capabilities().stock();
    return stock != null && stock.protocol() == StockTraits.Protocol.SYNCHRONOUS_DIGIMESH;
  }

  private static boolean isFree(Node node, Knob<?> knob, PlanInput input) {
    return node.capabilities().supports(knob)
        && node.capabilities().whyNotTuned(knob).isEmpty()
        && !node.pinned().has(knob)
        && input.allows(knob);
  }

  private static Optional<Proposal> proposal(Node node, NodeSettings settings, String reason) {
    return Optional.of(new Proposal(node.id(), settings, Auto.NAME, reason));
  }
}
