package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.MeshNodes;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All the rules that share the duty cycle, in their order: a step sets the level, the energy tier
 * scales it, and an event episode overrides both. Any of the three may be absent.
 *
 * @param base null for each node's own
 */
record DutyRule(
    @Nullable DutyCycle base,
    @Nullable DutyStep step,
    @Nullable EnergyTiers tiers,
    @Nullable EventEpisodes episodes,
    Map<NodeId, State> states)
    implements Rule {

  @Override
  public Rule apply(RuleRound round) {
    EventEpisodes now = episodes == null ? null : episodes.after(round);
    Map<NodeId, NodeId> awakeFor = now == null ? Map.of() : now.routes(round.fleet());
    Map<NodeId, State> next = round.recall(states);
    List<Node> inMesh = new ArrayList<>();
    for (Node node : round.nodesWith(Knob.DUTY, name())) {
      if (node.report() == null || !node.confirmed().has(Knob.DUTY)) {
        continue;
      }
      if (node.capabilities().mesh() != null) {
        inMesh.add(node);
        continue;
      }
      remarkOnInputs(round, node);
      State state = next.computeIfAbsent(node.id(), id -> recover(node));
      NodeId source = awakeFor.get(node.id());
      if (now != null && source != null) {
        next.put(node.id(), keepAwake(round, node, state, now.settings().routeDuty(), source));
      } else if (state.awake()) {
        propose(round, node, scaled(state), RuleName.EVENT_MODE, "the episode is over");
        next.put(node.id(), new State(state.level(), state.tier(), false));
      } else if (round.isFresh(node)) {
        next.put(node.id(), adapt(round, node, state));
      }
    }
    if (!inMesh.isEmpty()) {
      adaptMesh(round, inMesh, next);
    }
    return new DutyRule(base, step, tiers, now, next);
  }

  /**
   * A mesh has one cycle, which its weakest battery decides. It follows no episode, since a change
   * of cycle takes many wakes.
   */
  private void adaptMesh(RuleRound round, List<Node> members, Map<NodeId, State> next) {
    Optional<String> barred = new MeshNodes(round.fleet()).whyCycleIsNotTuned();
    if (barred.isPresent()) {
      members.forEach(node -> round.remark(node, name(), barred.get()));
      return;
    }
    members.forEach(node -> remarkOnInputs(round, node));
    Node weakest =
        members.stream()
            .filter(round::isLive)
            .min(Comparator.comparing(node -> Objects.requireNonNullElse(node.charge(), 2.0)))
            .orElse(null);
    if (weakest != null && round.isFresh(weakest)) {
      State state =
          adapt(round, weakest, next.computeIfAbsent(weakest.id(), id -> recover(weakest)));
      // Whichever battery is the weakest next time goes on from the same tier.
      members.forEach(node -> next.put(node.id(), state));
    }
  }

  private RuleName name() {
    if (step != null) {
      return step.name();
    }
    if (tiers != null) {
      return RuleName.ENERGY_TIERS;
    }
    return episodes == null ? RuleName.FIXED_DUTY : RuleName.EVENT_MODE;
  }

  private void remarkOnInputs(RuleRound round, Node node) {
    if (step != null && RuleRound.activity(node).isEmpty()) {
      round.remark(node, step.name(), "the node does not report delay and radio time");
    }
    if (tiers != null && node.charge() == null) {
      round.remark(node, RuleName.ENERGY_TIERS, "the charge of the battery is not known");
    }
  }

  /** What an earlier run must have known, going by the settings that it left. */
  private State recover(Node node) {
    DutyCycle set = node.desired().get(Knob.DUTY).orElse(null);
    boolean awake = episodes != null && episodes.settings().routeDuty().equals(set);
    int tier = 0;
    if (tiers != null && set != null && node.charge() != null) {
      // The charge may have risen since, so the duty cycle is the better witness where it can tell.
      tier =
          IntStream.rangeClosed(0, tiers.settings().tiers().size())
              .filter(
                  each -> step == null && scaled(new State(base(node), each, false)).equals(set))
              .findFirst()
              .orElse(tiers.tier(node.charge(), 0));
    }
    return new State(base(node), tier, awake);
  }

  private State keepAwake(RuleRound round, Node node, State state, DutyCycle duty, NodeId source) {
    if (current(node).compareTo(duty) < 0) {
      propose(round, node, duty, RuleName.EVENT_MODE, "aperiodic traffic from " + source);
    }
    return new State(state.awake() ? state.level() : level(node, state), state.tier(), true);
  }

  private State adapt(RuleRound round, Node node, State state) {
    List<String> causes = new ArrayList<>();
    RuleName rule = name();
    DutyCycle level = step == null ? base(node) : level(node, state);
    Activity activity = RuleRound.activity(node).orElse(null);
    if (step != null && activity != null) {
      Optional<DutyStep.Change> change = step.next(level, base(node), activity);
      level = change.map(DutyStep.Change::duty).orElse(level);
      change.map(DutyStep.Change::cause).ifPresent(causes::add);
    }
    int tier = state.tier();
    if (tiers != null && node.charge() != null) {
      tier = tiers.tier(node.charge(), tier);
      rule = causes.isEmpty() ? RuleName.ENERGY_TIERS : rule;
      if (tier > 0 || tier != state.tier()) {
        String whose =
            node.capabilities().mesh() == null ? "" : " (node " + node.id() + ", the weakest)";
        causes.add(tiers.describe(node.charge(), tier) + whose);
      }
    }
    if (causes.isEmpty() && step == null && base != null) {
      causes.add("the base duty cycle is " + base);
    }
    State next = new State(level, tier, false);
    if (!causes.isEmpty()) {
      propose(round, node, scaled(next), rule, String.join(", ", causes));
    }
    return next;
  }

  /** The node's duty cycle with its tier taken out again, so that tiers never compound. */
  private DutyCycle level(Node node, State state) {
    if (!node.desired().has(Knob.DUTY)) {
      return current(node);
    }
    return scaled(state).equals(current(node))
        ? state.level()
        : DutyCycle.nearest(current(node).fraction() / factor(state));
  }

  private DutyCycle scaled(State state) {
    return DutyCycle.nearest(state.level().fraction() * factor(state));
  }

  private double factor(State state) {
    return tiers == null ? 1 : tiers.factor(state.tier());
  }

  private DutyCycle base(Node node) {
    return base != null ? base : node.initial().get(Knob.DUTY).orElseGet(() -> current(node));
  }

  private static DutyCycle current(Node node) {
    return node.intended().get(Knob.DUTY).orElseThrow();
  }

  private static void propose(
      RuleRound round, Node node, DutyCycle duty, RuleName rule, String cause) {
    DutyCycle possible = node.capabilities().duty().clamp(duty);
    round.propose(
        node,
        NodeSettings.of(Knob.DUTY, possible),
        rule,
        () -> cause + ": " + current(node) + " → " + possible);
  }

  /**
   * What the rule knows of one node.
   *
   * @param level the duty cycle before the tier and any episode
   */
  record State(DutyCycle level, int tier, boolean awake) {}
}
