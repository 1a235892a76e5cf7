package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.config.settings.StockProfile;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.radio.FieldListener;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns what one radio hears into fleet state and journal entries. */
final class FieldIntake implements FieldListener {
  private static final Logger LOG = LoggerFactory.getLogger(FieldIntake.class);

  /** A node that is heard after this long a silence gets its pending command at once. */
  private static final Duration LONG_SILENCE = Duration.ofMinutes(30);

  private final String radio;
  private final Roster roster;
  private final Admission admission;
  private final TelemetryIntake telemetry;
  private final Ledgers ledgers;
  private final Steering steering;
  private final Stations stations;
  private final Counters counters;
  private final WallClock clock;

  FieldIntake(
      String radio,
      Roster roster,
      Admission admission,
      TelemetryIntake telemetry,
      Ledgers ledgers,
      Steering steering,
      Stations stations,
      Counters counters,
      WallClock clock) {
    this.radio = radio;
    this.roster = roster;
    this.admission = admission;
    this.telemetry = telemetry;
    this.ledgers = ledgers;
    this.steering = steering;
    this.stations = stations;
    this.counters = counters;
    this.clock = clock;
  }

  @Override
  public boolean admits(NodeId id, Capabilities.Kind kind) {
    return admission.admits(id, kind, radio);
  }

  @Override
  public void onHello(NodeId id, Capabilities capabilities) {
    TrackedNode node = heard(id, clock.now());
    onInferred(id, capabilities);
    stations.nudge(node);
  }

  @Override
  public void onInferred(NodeId id, Capabilities capabilities) {
    TrackedNode node = admitted(id);
    if (!capabilities.equals(node.capabilities)) {
      node.capabilities = capabilities;
      roster.changed(node);
      steering.leaveSleepToSketch(node);
    }
  }

  @Override
  public void onDutyRestated(NodeId id, UnaryOperator<DutyCycle> restated) {
    ledgers.restateDuty(admitted(id), restated);
  }

  @Override
  public Optional<StockProfile> profileOf(NodeId id) {
    return Optional.of(roster.profileOf(id).stock());
  }

  @Override
  public void onUnreadable(NodeId id, String hint) {
    long count = counters.countUnreadable();
    if (isWorthLogging(count)) {
      LOG.warn("{}: cannot read a payload of {} ({} so far): {}", radio, id, count, hint);
    }
  }

  @Override
  public void onSkipped(NodeId id, int values) {
    counters.countSkipped(values);
  }

  @Override
  public void onReport(NodeId id, Report report) {
    Instant now = clock.now();
    counters.countReport();
    telemetry.take(heard(id, now), report, now);
  }

  @Override
  public void onReading(NodeId id, Reading reading) {
    Instant now = clock.now();
    counters.countReading();
    telemetry.take(heard(id, now), reading, now);
  }

  @Override
  public void onSettings(NodeId id, int version, NodeSettings inForce, Set<Knob<?>> refused) {
    TrackedNode node = heard(id, clock.now());
    ledgers.hear(node, version, inForce, refused);
    if (node.capabilities.mesh() != null) {
      steering.leaveSleepToSketch(node);
    }
  }

  @Override
  public void onRejected(Rejection kind, String detail) {
    long count = counters.countRejection(kind);
    if (isWorthLogging(count)) {
      String advice = kind == Rejection.NOT_ADMITTED ? "; " + admission.advice() : "";
      LOG.warn("{}: dropped a frame ({} so far): {}{}", radio, count, detail, advice);
    }
  }

  /** The 1st, 2nd, 4th and so on, so that a noisy line cannot fill the log. */
  private static boolean isWorthLogging(long count) {
    return Long.bitCount(count) == 1;
  }

  private TrackedNode admitted(NodeId id) {
    return roster.find(id).orElseThrow(() -> new IllegalStateException(id + " was never admitted"));
  }

  private TrackedNode heard(NodeId id, Instant now) {
    TrackedNode node = admitted(id);
    if (!node.radio.equals(radio)) {
      stations.move(node, radio);
    }
    if (node.ledger.pending() && node.lastHeard.plus(LONG_SILENCE).isBefore(now)) {
      stations.nudge(node);
    }
    roster.heard(node, now);
    return node;
  }
}
