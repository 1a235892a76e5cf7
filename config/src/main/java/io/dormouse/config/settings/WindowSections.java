package io.dormouse.config.settings;

import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.rule.RuleSettings;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;

/** The parts of {@code rules} that set contention windows. */
public final class WindowSections {
  private WindowSections() {}

  /** The section {@code rules.esmac-window}. */
  public record EsmacWindow(
      @Setting(doc = "The narrowest window, in slots.", byDefault = "7", min = "1", max = "1023")
          int windowMin,
      @Setting(doc = "The widest window, in slots.", byDefault = "127", min = "1", max = "1023")
          int windowMax) {

    public EsmacWindow {
      OrderCheck.require("window-min", windowMin, "window-max", windowMax);
    }

    RuleSettings.EsmacWindow constants() {
      return new RuleSettings.EsmacWindow(new Range<>(windowMin, windowMax));
    }
  }

  /** The section {@code rules.cwq-window}. */
  public record CwqWindow(
      @Setting(
              doc = "Below this share of the queue limit, the windows are narrowest.",
              byDefault = "20%",
              min = "0%",
              max = "100%",
              unit = Unit.PERCENT)
          double alpha1,
      @Setting(
              doc = "Above this share, they double.",
              byDefault = "50%",
              min = "0%",
              max = "100%",
              unit = Unit.PERCENT)
          double alpha2,
      @Setting(
              doc = "Above this share, they are widest.",
              byDefault = "80%",
              min = "0%",
              max = "100%",
              unit = Unit.PERCENT)
          double alpha3,
      @Setting(
              doc = "The weight of the growth of the node's own queue.",
              byDefault = "1",
              min = "0",
              max = "100")
          double psi,
      @Setting(
              doc = "The weight of the growth of its senders' queues.",
              byDefault = "1",
              min = "0",
              max = "100")
          double tau,
      @Setting(
              doc = "From this weighted growth, in packets a sample, the windows double.",
              byDefault = "2",
              min = "0",
              max = "1000")
          double doublingGrowth,
      @Setting(doc = "From this growth, they are widest.", byDefault = "4", min = "0", max = "1000")
          double maxGrowth,
      @Setting(
              doc = "The length of a full queue, in packets.",
              byDefault = "50",
              min = "1",
              max = "65535")
          int queueLimit,
      @Setting(
              doc = "The narrowest DATA window, in slots.",
              byDefault = "15",
              min = "0",
              max = "1023")
          int windowMin,
      @Setting(doc = "The widest DATA window.", byDefault = "63", min = "0", max = "1023")
          int windowMax,
      @Setting(doc = "The narrowest SYNC window.", byDefault = "7", min = "0", max = "1023")
          int syncWindowMin,
      @Setting(doc = "The widest SYNC window.", byDefault = "31", min = "0", max = "1023")
          int syncWindowMax) {

    public CwqWindow {
      OrderCheck.require("alpha1", alpha1, "alpha2", alpha2);
      OrderCheck.require("alpha2", alpha2, "alpha3", alpha3);
      OrderCheck.require("doubling-growth", doublingGrowth, "max-growth", maxGrowth);
      OrderCheck.require("window-min", windowMin, "window-max", windowMax);
      OrderCheck.require("sync-window-min", syncWindowMin, "sync-window-max", syncWindowMax);
    }

    RuleSettings.Cwq constants() {
      return new RuleSettings.Cwq(
          alpha1,
          alpha2,
          alpha3,
          psi,
          tau,
          doublingGrowth,
          maxGrowth,
          queueLimit,
          new Range<>(windowMin, windowMax),
          new Range<>(syncWindowMin, syncWindowMax));
    }
  }
}
