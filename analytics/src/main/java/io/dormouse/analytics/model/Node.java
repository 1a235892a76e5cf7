package io.dormouse.analytics.model;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All that the gateway knows of one node at one moment.
 *
 * @param report the latest one; null until the first
 * @param reportedAt when that report arrived, which tells a new report from one already acted on
 * @param charge the estimated share of the battery that is left; null if unknown
 * @param desired what the gateway wants, for the knobs that it has an opinion on
 * @param confirmed what the node itself says is in force
 * @param initial the first value that the node ever confirmed for each knob
 * @param pinned what an operator has fixed, and no policy may change
 * @param settled whether no command is under way and the report was measured under {@code
 *     confirmed}
 */
public record Node(
    NodeId id,
    Capabilities capabilities,
    Instant lastHeard,
    @Nullable Report report,
    Instant reportedAt,
    Traffic traffic,
    @Nullable Double charge,
    Targets targets,
    NodeSettings desired,
    NodeSettings confirmed,
    NodeSettings initial,
    NodeSettings pinned,
    boolean settled,
    SilenceLimit silenceLimit) {

  /** A node with the default limit to its silence. */
  public Node(
      NodeId id,
      Capabilities capabilities,
      Instant lastHeard,
      @Nullable Report report,
      Instant reportedAt,
      Traffic traffic,
      @Nullable Double charge,
      Targets targets,
      NodeSettings desired,
      NodeSettings confirmed,
      NodeSettings initial,
      NodeSettings pinned,
      boolean settled) {
    this(
        id,
        capabilities,
        lastHeard,
        report,
        reportedAt,
        traffic,
        charge,
        targets,
        desired,
        confirmed,
        initial,
        pinned,
        settled,
        SilenceLimit.DEFAULT);
  }

  /** What the node will run once all that is desired has reached it. */
  public NodeSettings intended() {
    return confirmed.with(desired);
  }

  /** What the node promises, or else the mean time between its readings; empty while unknown. */
  public Optional<Duration> expectedSilence() {
    return pace() == StockTraits.Pace.REGULAR
        ? Optional.ofNullable(report).map(Report::nextWithin).or(traffic::meanInterval)
        : Optional.empty();
  }

  public StockTraits.Pace pace() {
    StockTraits stock = capabilities.stock();
    return stock == null ? StockTraits.Pace.REGULAR : stock.pace();
  }
}
