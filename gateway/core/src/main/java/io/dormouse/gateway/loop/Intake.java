package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.config.settings.StockProfile;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.radio.FieldListener;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns what one radio hears into fleet state and journal entries. */
final class Intake implements FieldListener {
  private static final Logger LOG = LoggerFactory.getLogger(Intake.class);

  /** A node that is heard after this long a silence gets its pending command at once. */
  private static final Duration LONG_SILENCE = Duration.ofMinutes(30);

  private final String radio;
  private final ControlLoop loop;
  private final Rollout rollout;

  Intake(String radio, ControlLoop loop, Rollout rollout) {
    this.radio = radio;
    this.loop = loop;
    this.rollout = rollout;
  }

  @Override
  public boolean admits(NodeId id, Capabilities.Kind kind) {
    if (kind == Capabilities.Kind.STOCK_XBEE && !loop.roster().allowsStock(id)) {
      return false;
    }
    Optional<TrackedNode> known = loop.roster().find(id);
    if (known.isPresent()) {
      if (kind == Capabilities.Kind.DORMOUSE && known.get().kind() != kind) {
        loop.leaveDialect(known.get());
        onInferred(id, Capabilities.unknown(kind));
      }
      // Stock frames carry no proof, so they must not speak for a node whose frames do.
      return kind == Capabilities.Kind.DORMOUSE || known.get().kind() == kind;
    }
    if (loop.roster().isFull()) {

      return false;
    }
    loop.roster().add(new TrackedNode(id, radio, Capabilities.unknown(kind), loop.now()));
    return true;
  }

  @Override
  public void onHello(NodeId id, Capabilities capabilities) {
    TrackedNode node = heard(id, loop.now());
    onInferred(id, capabilities);
    rollout.nudge(node);
  }

  @Override
  public void onInferred(NodeId id, Capabilities capabilities) {
    TrackedNode node = admitted(id);
    if (!capabilities.equals(node.capabilities)) {
      node.capabilities = capabilities;
      loop.roster().changed(node);
      loop.steering().leaveSleepToSketch(node);
    }
  }

  @Override
  public void onDutyRestated(NodeId id, UnaryOperator<DutyCycle> restated) {
    loop.steering().restateDuty(admitted(id), restated);
  }

  @Override
  public Optional<StockProfile> profileOf(NodeId id) {
    return Optional.of(loop.roster().profileOf(id).stock());
  }

  @Override
  public void onUnreadable(NodeId id, String hint) {
    long count = loop.counters().countUnreadable();
    if (isWorthLogging(count)) {
      LOG.warn("{}: cannot read a payload of {} ({} so far): {}", radio, id, count, hint);
    }
  }

  @Override
  public void onSkipped(NodeId id, int values) {
    loop.counters().countSkipped(values);
  }

  @Override
  public void onReport(NodeId id, Report report) {
    Instant now = loop.now();
    TrackedNode node = heard(id, now);
    // A stock node tells its battery in only some frames, and what it last told still holds.
    boolean saysNoBattery =
        node.kind() == Capabilities.Kind.STOCK_XBEE && report.battery().equals(Battery.UNKNOWN);
    node.report =
        saysNoBattery && node.report != null ? report.with(node.report.battery()) : report;
    node.reportedAt = now;
    loop.counters().countReport();
    loop.batteries().observe(id, now, report, node.capabilities.radio());
    Entry entry = Entries.report(node, report, loop.batteries().charge(id));
    if (!entry.fields().isEmpty()) {
      loop.recorder().append(entry);
    }
    if (!saysNoBattery) {
      loop.alerts().check(id, report);
    }
  }

  @Override
  public void onReading(NodeId id, Reading reading) {
    Instant now = loop.now();
    TrackedNode node = heard(id, now);
    node.traffic = node.traffic.plus(reading, now);
    loop.counters().countReading();
    for (Reading.Value value : reading.values()) {
      loop.recorder().append(Entries.reading(id, now, reading, value));
    }
  }

  @Override
  public void onSettings(NodeId id, int version, NodeSettings inForce, Set<Knob<?>> refused) {
    loop.steering().hear(heard(id, loop.now()), version, inForce, refused);
  }

  @Override
  public void onRejected(Rejection kind, String detail) {
    long count = loop.counters().countRejection(kind);
    if (isWorthLogging(count)) {
      String advice = kind == Rejection.NOT_ADMITTED ? "; " + admissionAdvice() : "";
      LOG.warn("{}: dropped a frame ({} so far): {}{}", radio, count, detail, advice);
    }
  }

  /** The 1st, 2nd, 4th and so on, so that a noisy line cannot fill the log. */
  private static boolean isWorthLogging(long count) {
    return Long.bitCount(count) == 1;
  }

  private String admissionAdvice() {
    return loop.roster().isFull()
        ? "the limit of "
            + loop.roster().size()
            + " nodes is reached, so raise gateway.max-nodes or forget nodes that are gone"
        : "a stock node must be in stock-nodes.allow, if that is set, and must not share a Dormouse node's address";
  }

  private TrackedNode admitted(NodeId id) {
    return loop.roster()
        .find(id)
        .orElseThrow(() -> new IllegalStateException(id + " was never admitted"));
  }

  private TrackedNode heard(NodeId id, Instant now) {
    TrackedNode node = admitted(id);
    if (!node.radio.equals(radio)) {
      loop.move(node, radio);
    }
    if (node.ledger.pending() && node.lastHeard.plus(LONG_SILENCE).isBefore(now)) {
      rollout.nudge(node);
    }
    loop.roster().heard(node, now);
    return node;
  }
}
