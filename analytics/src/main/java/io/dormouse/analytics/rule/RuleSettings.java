package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.SlotPlan;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The constants of all rules. The defaults are the papers', where they give one.
 *
 * @param baseDuty null to take the duty cycle that each node had when the gateway first met it
 */
public record RuleSettings(
    @Nullable DutyCycle baseDuty,
    DsMac dsMac,
    Ddc ddc,
    Tiers tiers,
    Event event,
    EsmacWindow esmacWindow,
    Cwq cwq,
    Unify unify,
    Power power,
    Replan replan,
    IhMac ihMac,
    EpMac epMac) {

  public static final RuleSettings DEFAULT =
      new RuleSettings(
          null,
          new DsMac(new Range<>(Duration.ofSeconds(1), Duration.ofSeconds(2)), DutyCycle.ALWAYS_ON),
          new Ddc(
              new Range<>(Duration.ofSeconds(1), Duration.ofSeconds(2)),
              new Range<>(0.15, 0.30),
              DutyCycle.ofPercent(2),
              DutyCycle.ofPercent(4),
              new Range<>(DutyCycle.ofPercent(2), DutyCycle.ALWAYS_ON)),
          new Tiers(List.of(new Tier(0.75, 0.75), new Tier(0.5, 0.5), new Tier(0.25, 0.25)), 0.1),
          new Event(
              Duration.ofSeconds(10),
              0.5,
              3,
              Duration.ofSeconds(30),
              Duration.ofMinutes(10),
              DutyCycle.ALWAYS_ON),
          new EsmacWindow(new Range<>(7, 127)),
          new Cwq(0.2, 0.5, 0.8, 1, 1, 2, 4, 50, new Range<>(15, 63), new Range<>(7, 31)),
          new Unify(Target.HIGHEST_ID, Duration.ofSeconds(30)),
          new Power(6, -92, 6),
          new Replan(Duration.ofMinutes(2), Duration.ofMinutes(30)),
          new IhMac(new SlotPlan.Bands(8, 24), 5, 1, 3, 2),
          new EpMac(Duration.ofSeconds(4), 1.25, 4, 0.5));

  /** DS-MAC doubles the duty cycle above the range of delay, and halves it below. */
  public record DsMac(Range<Duration> delay, DutyCycle maxDuty) {}

  /** DDC steps when the delay leaves its range, and far when the utilisation does so too. */
  public record Ddc(
      Range<Duration> delay,
      Range<Double> utilisation,
      DutyCycle smallStep,
      DutyCycle largeStep,
      Range<DutyCycle> duty) {}

  /**
   * ESMAC's energy tiers.
   *
   * @param recovery how far the charge must rise above a tier for the node to leave it
   */
  public record Tiers(List<Tier> tiers, double recovery) {
    public Tiers {
      tiers = tiers.stream().sorted(Comparator.comparing(Tier::charge).reversed()).toList();
    }
  }

  /** At or below this share of charge, the duty cycle is multiplied by the factor. */
  public record Tier(double charge, double factor) {}

  /**
   * Event mode.
   *
   * @param hold how long a critical reading keeps its route awake, on the nodes themselves
   * @param earlyShare a reading is aperiodic if it comes sooner than this share of the usual gap
   * @param signs how many aperiodic readings within {@code quiet} start an episode
   * @param quiet how long without an aperiodic or critical reading ends it
   */
  public record Event(
      Duration hold,
      double earlyShare,
      int signs,
      Duration quiet,
      Duration longestEpisode,
      DutyCycle routeDuty) {}

  /** The clamp on ESMAC's contention window. */
  public record EsmacWindow(Range<Integer> window) {}

  /** CWQ's thresholds as shares of {@code queueLimit}, its weights, and its limits on growth g. */
  public record Cwq(
      double alpha1,
      double alpha2,
      double alpha3,
      double psi,
      double tau,
      double doublingGrowth,
      double maxGrowth,
      int queueLimit,
      Range<Integer> dataWindow,
      Range<Integer> syncWindow) {}

  /**
   * Schedule unification.
   *
   * @param settle how long no new schedule must appear before a target is chosen
   */
  public record Unify(Target target, Duration settle) {}

  /** Which schedule a network converges on. */
  public enum Target {
    HIGHEST_ID,
    MOST_FOLLOWERS
  }

  /**
   * Power control.
   *
   * @param assumedSensitivityDbm for nodes that do not describe their radio
   * @param interferenceMarginDb how far below its sensitivity a signal still disturbs a node
   */
  public record Power(int marginDb, int assumedSensitivityDbm, int interferenceMarginDb) {}

  /**
   * How often slots are planned.
   *
   * @param interval the least time between two plans
   * @param patience the longest wait, after the last plan or newcomer, for every node to report and
   *     to confirm its commands
   */
  public record Replan(Duration interval, Duration patience) {}

  /**
   * IH-MAC.
   *
   * @param queueHigh above this many packets a link gets rendezvous slots
   * @param queueLow it loses them after {@code releaseAfter} reports at or below this many
   * @param multiple the cycle of rendezvous slots, in rounds of all ids
   */
  public record IhMac(
      SlotPlan.Bands bands, int queueHigh, int queueLow, int releaseAfter, int multiple) {}

  /**
   * EP-MAC.
   *
   * @param headroom slots given for each packet expected
   * @param drainFrames within how many frames a backlog should clear
   * @param heavyLoad the packets a frame from which a link has first claim on the slots it holds
   */
  public record EpMac(Duration frame, double headroom, int drainFrames, double heavyLoad) {}
}
