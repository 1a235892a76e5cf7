package io.dormouse.gateway.loop;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.internal.Internal;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * One node's settings: what the gateway desires, what the node has confirmed, and whether a command
 * is pending between the two. It is stored as JSON, so the names of its components must stay.
 *
 * @param version of the latest command
 * @param versionInForce by the node's own word
 * @param refused values that the node would not take or keep, which are not sent again
 * @param initial the first value that the node stated for each knob, unless a command had set it
 * @param fallBacks how often the node has given up the latest command
 */
public record Ledger(
    NodeSettings desired,
    NodeSettings confirmed,
    boolean pending,
    int version,
    int versionInForce,
    NodeSettings refused,
    NodeSettings initial,
    int fallBacks,
    Map<Knob<?>, Reason> reasons) {

  static final Ledger EMPTY =
      new Ledger(
          NodeSettings.NONE,
          NodeSettings.NONE,
          false,
          0,
          0,
          NodeSettings.NONE,
          NodeSettings.NONE,
          0,
          Map.of());

  /**
   * Once may be chance, such as a gateway restart. So many times means that the settings cut it
   * off.
   */
  static final int MAX_FALL_BACKS = 3;

  private static final int MAX_VERSION = 0xFFFF;

  public Ledger {
    reasons = Map.copyOf(reasons);
  }

  /** What the node will run once all that is desired has reached it. */
  public NodeSettings intended() {
    return confirmed.with(desired);
  }

  /** The desired values that are yet to be confirmed. */
  public NodeSettings unconfirmed() {
    return pending ? desired.differingFrom(confirmed) : NodeSettings.NONE;
  }

  /** The knobs that an operator has set lately. */
  NodeSettings setByOperator(Predicate<Instant> lately) {
    return desired.only(
        knob -> {
          Reason reason = reasons.get(knob);
          return reason != null
              && reason.origin() == Reason.Origin.OPERATOR
              && lately.test(reason.time());
        });
  }

  /** Newer values replace older ones, and need a command unless the node already runs them. */
  Ledger desiring(NodeSettings wanted, Reason reason) {
    Map<Knob<?>, Reason> why = new HashMap<>(reasons);
    wanted.knobs().forEach(knob -> why.put(knob, reason));
    boolean command = !wanted.differingFrom(intended()).isEmpty();
    return new Ledger(
        desired.with(wanted),
        confirmed,
        pending || command,
        command ? nextVersion() : version,
        versionInForce,
        refused.only(knob -> !wanted.has(knob)),
        initial,
        command ? 0 : fallBacks,
        why);
  }

  /**
   * Takes back what policies desired and the node has not confirmed, as {@code observe} demands.
   */
  Ledger withoutPolicySettings() {
    NodeSettings withdrawn = unconfirmed().only(this::isSetByPolicy);
    boolean allByPolicy = pending && desired.knobs().stream().allMatch(this::isSetByPolicy);
    if (withdrawn.isEmpty() && !allByPolicy) {
      return this;
    }
    return withdrawing(withdrawn, refused);
  }

  /** Gives up values that another member of the node's mesh has refused for all of them. */
  Ledger refusing(NodeSettings values) {
    return withdrawing(values, refused.with(values));
  }

  /** Drops those of some knobs that are desired for no reason but to stand by what is in force. */
  Ledger withoutStandBy(Predicate<Knob<?>> knobs) {
    NodeSettings left = desired.only(knob -> reasons.containsKey(knob) || !knobs.test(knob));
    return new Ledger(
        left, confirmed, pending, version, versionInForce, refused, initial, fallBacks, reasons);
  }

  /** Takes these as the initial values of the knobs that have none. */
  Ledger withInitial(NodeSettings values) {
    NodeSettings first = values.with(initial);
    return new Ledger(
        desired, confirmed, pending, version, versionInForce, refused, first, fallBacks, reasons);
  }

  Reason reasonFor(Knob<?> knob) {
    return requireNonNull(reasons.get(knob));
  }

  private Ledger withdrawing(NodeSettings withdrawn, NodeSettings nowRefused) {
    NodeSettings left = standingBy(withdrawn, confirmed);
    boolean command = !left.differingFrom(confirmed).isEmpty();
    return new Ledger(
        left,
        confirmed,
        command,
        command ? nextVersion() : version,
        versionInForce,
        nowRefused,
        initial,
        0,
        reasonsWithout(withdrawn));
  }

  /**
   * The node has said which settings it runs, and which knobs of that command it would not take.
   */
  Ledger hearing(int statedVersion, NodeSettings inForce, Set<Knob<?>> refusedKnobs) {
    if (isAnsweredBy(statedVersion)) {
      return settle(statedVersion, inForce, desired.only(refusedKnobs::contains));
    }
    boolean unchanged = inForce.equals(confirmed);
    NodeSettings lost = desired.differingFrom(inForce);
    if (!pending && (unchanged || lost.isEmpty())) {
      return settle(statedVersion, inForce, NodeSettings.NONE);
    }
    int count = pending ? fallBacks : fallBacks + 1;
    if (count >= MAX_FALL_BACKS) {
      return settle(statedVersion, inForce, lost);
    }
    return new Ledger(
        desired,
        inForce,
        true,
        pending ? version : nextVersion(),
        statedVersion,
        refused,
        initialGiven(statedVersion, inForce),
        count,
        reasons);
  }

  boolean isAnsweredBy(int statedVersion) {
    return pending && statedVersion == version;
  }

  /** Whether the latest command was withdrawn or given up, rather than answered. */
  @Internal
  public boolean isAbandoned() {
    return !pending && versionInForce != version;
  }

  /** Whether the pending command would stand without the policy's part in it. */
  @Internal
  public boolean isPendingForOperator() {
    return withoutPolicySettings().pending();
  }

  /** Moves the times of the reasons that were given since {@code since}. */
  Ledger shifted(Instant since, Duration clockStep) {
    Map<Knob<?>, Reason> why = new HashMap<>(reasons);
    why.replaceAll(
        (knob, was) ->
            was.time().isBefore(since)
                ? was
                : new Reason(was.time().plus(clockStep), was.origin(), was.by(), was.text()));
    return new Ledger(
        desired, confirmed, pending, version, versionInForce, refused, initial, fallBacks, why);
  }

  Ledger map(UnaryOperator<NodeSettings> change) {
    return new Ledger(
        change.apply(desired),
        change.apply(confirmed),
        pending,
        version,
        versionInForce,
        change.apply(refused),
        change.apply(initial),
        fallBacks,
        reasons);
  }

  Ledger withFallBacks(int count) {
    return new Ledger(
        desired, confirmed, pending, version, versionInForce, refused, initial, count, reasons);
  }

  private Ledger settle(int statedVersion, NodeSettings inForce, NodeSettings givenUp) {
    return new Ledger(
        standingBy(givenUp, inForce),
        inForce,
        false,
        version,
        statedVersion,
        refused.with(givenUp),
        initialGiven(statedVersion, inForce),
        givenUp.isEmpty() ? fallBacks : 0,
        reasonsWithout(givenUp));
  }

  private NodeSettings initialGiven(int statedVersion, NodeSettings inForce) {
    return inForce.only(knob -> statedVersion == 0 || !desired.has(knob)).with(initial);
  }

  /**
   * The desired settings with those given up put back to what is in force. Were they merely left
   * out, a node that took them late would keep them.
   */
  private NodeSettings standingBy(NodeSettings givenUp, NodeSettings inForce) {
    return desired.only(knob -> !givenUp.has(knob)).with(inForce.only(givenUp::has));
  }

  private Map<Knob<?>, Reason> reasonsWithout(NodeSettings givenUp) {
    Map<Knob<?>, Reason> why = new HashMap<>(reasons);
    givenUp.knobs().forEach(why::remove);
    return why;
  }

  boolean isSetByPolicy(Knob<?> knob) {
    Reason reason = reasons.get(knob);
    return reason == null || reason.origin() == Reason.Origin.POLICY;
  }

  /** Never the version in force, which a gateway with a new data folder has not issued itself. */
  private int nextVersion() {
    int next = version % MAX_VERSION + 1;
    return next == versionInForce ? next % MAX_VERSION + 1 : next;
  }
}
