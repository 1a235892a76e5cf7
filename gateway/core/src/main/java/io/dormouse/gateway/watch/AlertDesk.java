package io.dormouse.gateway.watch;

import io.dormouse.analytics.alert.Alert;
import io.dormouse.analytics.alert.AlertRules;
import io.dormouse.analytics.alert.Concern;
import io.dormouse.analytics.alert.Ledger;
import io.dormouse.analytics.alert.Thresholds;
import io.dormouse.analytics.alert.Vitals;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Report;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Raises, remembers and publishes alerts. */
public final class AlertDesk {
  private static final Logger LOG = LoggerFactory.getLogger(AlertDesk.class);

  /** A time server's daily correction must not keep a slow node from ever being missed. */
  private static final Duration STEP_THAT_SILENCE_BEARS = Duration.ofSeconds(30);

  private final Recorder recorder;
  private final WallClock clock;
  private final BatteryWatch batteries;
  private final SavedAlerts saved;
  private final Ledger ledger;
  private final AlertRules rules;
  private boolean refusingNodes;

  /** Site-wide thresholds are asked for under {@link NodeId#COORDINATOR}. */
  public AlertDesk(
      Recorder recorder,
      Scheduler scheduler,
      BatteryWatch batteries,
      Function<NodeId, Thresholds> thresholds) {
    this(recorder, recorder.clock(scheduler), batteries, thresholds);
  }

  @Internal
  public AlertDesk(
      Recorder recorder,
      WallClock clock,
      BatteryWatch batteries,
      Function<NodeId, Thresholds> thresholds) {
    this.recorder = recorder;
    this.clock = clock;
    this.batteries = batteries;
    saved = new SavedAlerts(recorder.state("alerts"));
    ledger = new Ledger(clock::uptime, clock::now, thresholds, new Publisher());
    rules = new AlertRules(ledger, thresholds, batteries::outlook);
    saved.load().forEach(ledger::adopt);
    clock.onStep(
        step -> {
          if (step.abs().compareTo(STEP_THAT_SILENCE_BEARS) > 0) {
            rules.clockStepped();
          }
        });
  }

  /** Judges a report's battery level at once. Call it after {@link BatteryWatch#observe}. */
  public void check(NodeId node, Report report) {
    Double gauge = report.battery().charge();
    rules.check(node, report.battery().volts(), gauge == null ? batteries.charge(node) : gauge);
  }

  /** Judges all else. Call it every few seconds, with each radio's fleet under its name. */
  public void review(Map<String, Fleet> fleets, Vitals vitals) {
    clock.now(); // A step must be known before silences are judged.
    rules.review(fleets, vitals);
  }

  @Internal
  public void nodeRefused(NodeId node, int limit) {
    refusingNodes = true;
    rules.nodeRefused(node, limit);
  }

  @Internal
  public void roomForNodes() {
    refusingNodes = false;
    rules.roomForNodes();
  }

  /** True even where the alert is muted. */
  @Internal
  public boolean isRefusingNodes() {
    return refusingNodes;
  }

  /** The alerts that are firing: the critical ones first, and then the newest. */
  public List<Alert> active() {
    return ledger
        .firing()
        .sorted(
            Comparator.comparing((Alert alert) -> alert.concern().kind().severity())
                .thenComparing(Alert::since, Comparator.reverseOrder()))
        .toList();
  }

  /** Marks an alert as seen until it resolves. False if none with this id is firing. */
  public boolean acknowledge(String id, String who) {
    Optional<Alert> found =
        ledger.firing().filter(alert -> alert.concern().id().equals(id)).findAny();
    found
        .filter(alert -> alert.acknowledgedBy() == null)
        .map(alert -> new Alert(alert.concern(), alert.message(), alert.since(), who))
        .ifPresent(
            alert -> {
              ledger.adopt(alert);
              saved.put(alert);
            });
    return found.isPresent();
  }

  /** Resolves a node's alerts and drops what is known of it. */
  public void forget(NodeId node) {
    rules.forget(node);
  }

  private final class Publisher implements Ledger.Listener {
    @Override
    public void fired(Alert alert) {
      LOG.warn("Alert {}: {}", alert.concern().id(), alert.message());
      saved.put(alert);
      publish(alert, "firing");
    }

    @Override
    public void resolved(Alert alert) {
      LOG.info("Alert {} is resolved", alert.concern().id());
      saved.remove(alert);
      publish(alert, "resolved");
    }

    private void publish(Alert alert, String state) {
      Concern concern = alert.concern();
      Map<String, Object> fields = new LinkedHashMap<>();
      fields.put("state", state);
      fields.putAll(alert.toPlain());
      fields.keySet().removeAll(Set.of("kind", "node"));
      recorder.append(
          new Entry(
              Entry.Kind.ALERT,
              clock.now(),
              concern.node(),
              Map.of("kind", concern.kind().key()),
              fields,
              true));
    }
  }
}
