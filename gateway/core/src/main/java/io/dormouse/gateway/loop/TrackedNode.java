package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.analytics.model.Traffic;
import io.dormouse.gateway.internal.Internal;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The changing state of one node. Policies get a {@link Node} made from it. */
public final class TrackedNode {
  private final NodeId id;
  String radio;
  Capabilities capabilities;
  @Nullable String name;
  @Nullable String group;
  Instant lastHeard;
  @Nullable Report report;
  Instant reportedAt;
  Traffic traffic = Traffic.NONE;
  Ledger ledger = Ledger.EMPTY;

  /** The {@link #longestPause} that a restart would go by. */
  Duration storedPause = Duration.ZERO;

  /** What the policy would change, while it only observes. */
  NodeSettings proposed = NodeSettings.NONE;

  /** The uptime at which it last answered a command. */
  @Nullable Duration confirmedAt;

  /** The uptime at which it was first sent a command since it last stated its settings. */
  @Nullable Duration commandedAt;

  TrackedNode(NodeId id, String radio, Capabilities capabilities, Instant now) {
    this.id = id;
    this.radio = radio;
    this.capabilities = capabilities;
    lastHeard = now;
    reportedAt = now;
  }

  public NodeId id() {
    return id;
  }

  /** The name of the radio that heard it last. */
  public String radio() {
    return radio;
  }

  public Capabilities.Kind kind() {
    return capabilities.kind();
  }

  public Ledger ledger() {
    return ledger;
  }

  /** What it is taken to run for the knobs that do nothing until set, where it states no value. */
  public NodeSettings unstated() {
    return NodeSettings.of(Knob.PARENT, id)
        .with(Knob.SOLE_SCHEDULE, false)
        .with(Knob.SLOTS, SlotPlan.NONE)
        .with(Knob.EVENT_HOLD, Duration.ZERO)
        .with(Knob.WAKE_OFFSET, Duration.ZERO)
        .with(Knob.BURST, 1)
        .with(Knob.CLOCK_AVERAGING, false)
        .only(capabilities::supports);
  }

  @Internal
  public Capabilities capabilities() {
    return capabilities;
  }

  @Internal
  public int hops() {
    return report == null ? 1 : Math.max(1, report.hops());
  }

  boolean settled() {
    return !ledger.pending()
        && report != null
        && report.settingsVersion() == ledger.versionInForce();
  }

  /** The longer of what it promises and what it usually does; zero while neither is known. */
  Duration longestPause() {
    Duration usual = traffic.usualPause().orElse(Duration.ZERO);
    Duration promised = report == null ? null : report.nextWithin();
    return promised == null ? usual : Durations.max(usual, promised);
  }

  void shift(Duration clockStep) {
    lastHeard = lastHeard.plus(clockStep);
    reportedAt = reportedAt.plus(clockStep);
    traffic = traffic.shifted(clockStep);
  }
}
