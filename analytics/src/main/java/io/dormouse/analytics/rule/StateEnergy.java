package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.analytics.model.Traffic;
import io.dormouse.analytics.policy.Plan;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Function;

/**
 * IH-MAC's energy model: the sum over radio states of time × power, plus one start-up for each
 * window. Overhearing counts as receiving, as nodes report it.
 */
final class StateEnergy {
  private StateEnergy() {}

  /** The drain under a plan, from the times measured under the plan in force. */
  static Optional<Double> drainMw(Node node, SlotPlan plan) {
    RadioTraits radio = node.capabilities().radio();
    Activity activity = RuleRound.activity(node).orElse(null);
    DutyCycle duty = node.confirmed().get(Knob.DUTY).orElse(null);
    if (radio == null || activity == null || duty == null || activity.interval().isZero()) {
      return Optional.empty();
    }
    double interval = Durations.seconds(activity.interval());
    double transmit = Durations.seconds(activity.transmit()) / interval;
    double receive = Durations.seconds(activity.receive()) / interval;
    double idle =
        Durations.seconds(activity.idle()) / interval * openShare(plan) / openShare(inForce(node));
    double windowsPerSecond = duty.fraction() / Durations.seconds(radio.listenWindow());
    double starting = windowsPerSecond * openShare(plan) * Durations.seconds(radio.wakeUp());
    double sleep = Math.max(0, 1 - transmit - receive - idle - starting);
    return Optional.of(
        transmit * radio.transmitMw()
            + receive * radio.receiveMw()
            + (idle + starting) * radio.idleMw()
            + sleep * radio.sleepMw());
  }

  /** Empty until some node has reported both its radio time and its battery. */
  static Optional<Plan.Outlook> outlook(Collection<Node> nodes, Function<Node, SlotPlan> plans) {
    Optional<Life> now = shortest(nodes, StateEnergy::inForce);
    boolean met = nodes.stream().allMatch(StateEnergy::meetsTargets);
    return shortest(nodes, plans)
        .flatMap(
            planned ->
                now.map(
                    life -> new Plan.Outlook(life.left(), planned.left(), planned.node(), met)));
  }

  private static Optional<Life> shortest(Collection<Node> nodes, Function<Node, SlotPlan> plans) {
    return nodes.stream()
        .flatMap(node -> life(node, plans.apply(node)).stream())
        .min(Comparator.comparing(Life::left));
  }

  private static Optional<Life> life(Node node, SlotPlan plan) {
    Double capacity = NeighbourGraph.report(node).battery().capacityJoules();
    Double charge = node.charge();
    if (capacity == null || charge == null) {
      return Optional.empty();
    }
    return drainMw(node, plan)
        .filter(drain -> drain > 0)
        .map(drain -> new Life(node.id(), Durations.ofSeconds(charge * capacity * 1000 / drain)));
  }

  private static boolean meetsTargets(Node node) {
    Traffic traffic = node.traffic();
    return traffic.latencyP95().orElse(Duration.ZERO).compareTo(node.targets().latencyP95()) <= 0
        && traffic.delivered()
            >= node.targets().delivery() * (traffic.delivered() + traffic.lost());
  }

  private static SlotPlan inForce(Node node) {
    return node.confirmed().get(Knob.SLOTS).orElse(SlotPlan.NONE);
  }

  /** The share of frames with a listen window; a rendezvous slot has no idle listening. */
  private static double openShare(SlotPlan plan) {
    if (plan.access() != SlotPlan.Access.OWNER_PRIORITY) {
      return 1;
    }
    int reserved = plan.reservations().stream().mapToInt(SlotPlan.Reservation::slots).sum();
    return Math.max(1, plan.cycle() - reserved) / (double) plan.cycle();
  }

  private record Life(NodeId node, Duration left) {}
}
