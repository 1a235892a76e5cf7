package io.dormouse.analytics.alert;

import io.dormouse.analytics.energy.Forecast.Estimate;
import io.dormouse.analytics.energy.Outlook;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Alerts on a battery's level, forecast and drain. */
final class BatteryRules {
  /** How far above its threshold a level must be to count as better, and as plainly cured. */
  private static final double BETTER_VOLTS_RATIO = 1.04;

  private static final double CURED_VOLTS_RATIO = 1.10;
  private static final double BETTER_CHARGE_RISE = 0.05;
  private static final double CURED_CHARGE_RISE = 0.25;

  /** Long enough to include the coldest hour. */
  private static final Duration A_DAY = Duration.ofHours(25);

  private static final double BETTER_TIME_RATIO = 1.5;
  private static final Duration FORECAST_PATIENCE = Duration.ofMinutes(10);

  private final Ledger ledger;

  BatteryRules(Ledger ledger) {
    this.ledger = ledger;
  }

  void judgeLevel(Concern concern, Level limit, @Nullable Double volts, @Nullable Double charge) {
    if (limit instanceof Level.Volts at && volts != null && Double.isFinite(volts)) {
      double low = at.volts();
      if (volts < low) {
        ledger.ill(concern, Duration.ZERO, () -> below(Figures.volts(volts), limit));
      } else {
        recover(concern, volts >= low * BETTER_VOLTS_RATIO, volts >= low * CURED_VOLTS_RATIO);
      }
    } else if (limit instanceof Level.Charge at && charge != null) {
      double low = at.share();
      if (charge < low) {
        ledger.ill(concern, Duration.ZERO, () -> below(Figures.percent(charge), limit));
      } else {
        recover(
            concern,
            charge >= Math.min(1, low + BETTER_CHARGE_RISE),
            charge >= Math.min(1, low + CURED_CHARGE_RISE));
      }
    }
  }

  void judgeOutlook(NodeId node, Outlook outlook, Thresholds limits, Instant now) {
    Concern time = Concern.of(AlertKind.DAYS_LEFT, node);
    double leastDays = Durations.seconds(limits.timeLeft()) / Duration.ofDays(1).toSeconds();
    if (outlook.forecast() instanceof Estimate estimate) {
      Estimate left = estimate.countedFrom(now);
      if (left.daysLow() < leastDays) {
        ledger.ill(time, FORECAST_PATIENCE, () -> describe(left));
      } else if (left.daysLow() >= leastDays * BETTER_TIME_RATIO) {
        ledger.well(time, FORECAST_PATIENCE);
      } else {
        ledger.borderline(time);
      }
    } else {
      // Most often a new battery, which has no trend yet.
      ledger.well(time, FORECAST_PATIENCE);
    }

    Concern drain = Concern.of(AlertKind.ABNORMAL_DRAIN, node);
    long times = Math.round(outlook.drainRatio());
    if (outlook.drainRatio() >= limits.drainRatio()) {
      ledger.ill(
          drain,
          FORECAST_PATIENCE,
          () -> "battery is draining at least " + times + " times as fast as before");
    } else {
      ledger.well(drain, outlook.forecast() instanceof Estimate ? A_DAY : FORECAST_PATIENCE);
    }
  }

  /** A recovery in one step is a new battery. A gradual one may be a warm afternoon. */
  private void recover(Concern concern, boolean better, boolean cured) {
    if (better) {
      ledger.well(concern, cured || ledger.wasJustIll(concern) ? Duration.ZERO : A_DAY);
    } else {
      ledger.borderline(concern);
    }
  }

  private static String below(String level, Level limit) {
    return "battery at " + level + ", below " + limit;
  }

  private static String describe(Estimate left) {
    return left.days() == 0
        ? "battery has reached its cut-off"
        : "battery has about %s left (%s to %s)"
            .formatted(
                Figures.days(left.days()),
                Figures.days(left.daysLow()),
                Figures.days(left.daysHigh()));
  }
}
