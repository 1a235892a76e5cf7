package io.dormouse.analytics.alert;

import io.dormouse.analytics.energy.Outlook;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every alert rule, giving its verdicts to one ledger. A review takes time linear in the fleet. */
public final class AlertRules {
  /** Forecasts, routes and targets move slowly, and cost the most to judge. */
  private static final Duration SLOW_PERIOD = Duration.ofMinutes(1);

  private static final Duration RELAY_PATIENCE = Duration.ofMinutes(10);
  private static final Concern NODE_LIMIT = Concern.of(AlertKind.NODE_LIMIT, "gateway");

  private final Ledger ledger;
  private final Function<NodeId, Thresholds> thresholds;
  private final Function<NodeId, Outlook> outlooks;
  private final BatteryRules batteries;
  private final SilenceRules silence;
  private final TargetRule targets;
  private final GatewayRules gateway;
  private Duration nextSlowReview = Duration.ZERO;

  public AlertRules(
      Ledger ledger, Function<NodeId, Thresholds> thresholds, Function<NodeId, Outlook> outlooks) {
    this.ledger = ledger;
    this.thresholds = thresholds;
    this.outlooks = outlooks;
    batteries = new BatteryRules(ledger);
    silence = new SilenceRules(ledger, thresholds);
    targets = new TargetRule(ledger);
    gateway = new GatewayRules(ledger);
  }

  /** Judges one report's battery level, in constant time. */
  public void check(NodeId node, @Nullable Double volts, @Nullable Double charge) {
    Thresholds limits = thresholds.apply(node);
    Level low = limits.batteryLow();
    Level critical = limits.batteryCritical();
    // A threshold in volts would never be reached by a node that tells only its charge.
    if (volts == null && low instanceof Level.Volts) {
      low = Thresholds.DEFAULT.batteryLow();
      if (!(critical instanceof Level.Charge at && at.share() > 0)) {
        critical = Thresholds.DEFAULT.batteryCritical();
      }
    }
    batteries.judgeLevel(Concern.of(AlertKind.BATTERY_LOW, node), low, volts, charge);
    batteries.judgeLevel(Concern.of(AlertKind.BATTERY_CRITICAL, node), critical, volts, charge);
  }

  /** Judges all else. The fleets are given by their radios' names. */
  public void review(Map<String, Fleet> fleets, Vitals vitals) {
    Duration uptime = ledger.uptime();
    boolean slow = uptime.compareTo(nextSlowReview) >= 0;
    if (slow) {
      nextSlowReview = uptime.plus(SLOW_PERIOD);
    }
    gateway.judge(vitals, thresholds.apply(NodeId.COORDINATOR).sinkLag());
    vitals.radiosDown().keySet().forEach(silence::startOver);
    fleets.forEach(
        (radio, fleet) -> {
          if (!vitals.radiosDown().containsKey(radio)) {
            silence.judge(radio, fleet);
            if (slow) {
              reviewNodes(radio, fleet, vitals);
            }
          }
        });
    ledger.dismiss(
        concern ->
            ledger.isMuted(concern)
                || (concern.kind() == AlertKind.FIELD_SILENT
                    && !fleets.containsKey(concern.part())
                    && !vitals.radiosDown().containsKey(concern.part())));
  }

  /** Silences that were measured across a step of the wall clock count for nothing. */
  public void clockStepped() {
    silence.startAllOver();
  }

  /** A node was turned away, since the gateway has as many as it may. */
  public void nodeRefused(NodeId node, int limit) {
    ledger.certain(
        NODE_LIMIT,
        () ->
            "the limit of %d nodes is reached, so %s and any others are refused; raise gateway.max-nodes, or forget nodes that are gone"
                .formatted(limit, node));
  }

  public void roomForNodes() {
    ledger.well(NODE_LIMIT, Duration.ZERO);
  }

  public void forget(NodeId node) {
    targets.forget(node);
    ledger.dismiss(concern -> node.equals(concern.node()));
  }

  private void reviewNodes(String radio, Fleet fleet, Vitals vitals) {
    Map<NodeId, Integer> dependants = SoleRelays.of(fleet);
    for (Node node : fleet.nodes().values()) {
      Thresholds limits = thresholds.apply(node.id());
      Outlook outlook = outlooks.apply(node.id());
      batteries.judgeOutlook(node.id(), outlook, limits, fleet.now());
      targets.judge(node, outlook.forecast());
      if (node.report() != null) {
        judgeRelay(node.id(), dependants.getOrDefault(node.id(), 0), limits);
      }
      judgeCommand(
          node,
          vitals.unconfirmedFor().get(node.id()),
          limits,
          silence.hearing(radio),
          fleet.now());
    }
  }

  private void judgeRelay(NodeId node, int dependants, Thresholds limits) {
    Concern concern = Concern.of(AlertKind.SOLE_RELAY, node);
    boolean weak =
        dependants > 0
            && Stream.of(AlertKind.BATTERY_LOW, AlertKind.DAYS_LEFT)
                .anyMatch(kind -> ledger.isFiring(Concern.of(kind, node)));
    if (weak || dependants > limits.relayDependants()) {
      ledger.ill(
          concern,
          RELAY_PATIENCE,
          () ->
              "the only way to the gateway for "
                  + Figures.nodes(dependants)
                  + (weak ? ", and its battery is running out" : "; add a second relay near it"));
    } else {
      ledger.well(concern, RELAY_PATIENCE);
    }
  }

  /** Only a node that is being heard is blamed; a silent one has its own alert. */
  private void judgeCommand(
      Node node, @Nullable Duration waited, Thresholds limits, Duration hearing, Instant now) {
    Concern concern = Concern.of(AlertKind.COMMAND_UNCONFIRMED, node.id());
    if (waited == null) {
      ledger.well(concern, Duration.ZERO);
    } else if (Durations.min(waited, hearing).compareTo(limits.unconfirmedFor()) > 0
        && node.lastHeard().isAfter(now.minus(limits.unconfirmedFor().dividedBy(2)))) {
      ledger.ill(
          concern,
          Duration.ZERO,
          () ->
              "still reporting, but has not confirmed its settings in "
                  + Durations.describe(waited));
    }
  }
}
