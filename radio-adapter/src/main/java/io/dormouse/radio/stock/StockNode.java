package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What the dialect keeps on one node. Times are the scheduler's uptime. */
final class StockNode {
  final NodeId id;
  final Answers answers = new Answers();
  final Rhythm rhythm = new Rhythm();

  // What the gateway has been told.
  @Nullable Capabilities capabilities;
  @Nullable NodeSettings inForce;
  int version;

  // What the next report takes from the answers, worked out once rather than for each sample.
  Duration setSpacing = Duration.ZERO;
  @Nullable Duration longestSilence;
  @Nullable Double supplyVolts;
  @Nullable Activity activity;

  // What the samples showed.
  Battery battery = Battery.UNKNOWN;
  long frames;
  @Nullable Integer rssiDbm;

  /** The number of frames when the power last changed; only later ones tell the margin. */
  long framesAtPowerChange;

  Telemetry.@Nullable Counters counters;
  @Nullable Wish wish;

  // When to visit.
  Duration dueAt = Duration.ZERO;
  Duration suspectFrom = Duration.ZERO;
  int failures;
  int falseAlarms;
  boolean busy;
  boolean forgotten;

  StockNode(NodeId id) {
    this.id = id;
  }
}
