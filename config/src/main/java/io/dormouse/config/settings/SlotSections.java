package io.dormouse.config.settings;

import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.analytics.rule.RuleSettings;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import java.time.Duration;

/** The parts of {@code rules} that set schedules, power and slots. */
public final class SlotSections {
  private SlotSections() {}

  /** The section {@code rules.unify}. */
  public record Unify(
      @Setting(doc = "The schedule that a network converges on.", byDefault = "highest-id")
          RuleSettings.Target target,
      @Setting(
              doc = "How long no new schedule must appear before the target is chosen.",
              byDefault = "30s",
              min = "0s",
              max = "1d")
          Duration settle) {
    RuleSettings.Unify constants() {
      return new RuleSettings.Unify(target, settle);
    }
  }

  /** The section {@code rules.power}. */
  public record Power(
      @Setting(
              doc = "How far above the sensitivity DATA and ACK should arrive.",
              byDefault = "6dB",
              min = "0dB",
              max = "60dB",
              unit = Unit.DB)
          int margin,
      @Setting(
              doc = "The receiver sensitivity of nodes that do not state theirs.",
              byDefault = "-92dBm",
              min = "-130dBm",
              max = "-40dBm",
              unit = Unit.DBM)
          int assumedSensitivity,
      @Setting(
              doc = "How far below the sensitivity a signal still keeps a link out of a slot.",
              byDefault = "6dB",
              min = "0dB",
              max = "60dB",
              unit = Unit.DB)
          int interferenceMargin) {
    RuleSettings.Power constants() {
      return new RuleSettings.Power(margin, assumedSensitivity, interferenceMargin);
    }
  }

  /** The section {@code rules.replan}. */
  public record Replan(
      @Setting(
              doc = "The least time between two plans.",
              byDefault = "2min",
              min = "0s",
              max = "1d")
          Duration interval,
      @Setting(
              doc =
                  "The longest wait, after the last plan or newcomer, for every node to report and to confirm its commands.",
              byDefault = "30min",
              min = "1s",
              max = "7d")
          Duration patience) {

    public Replan {
      OrderCheck.require("interval", interval, "patience", patience);
    }

    RuleSettings.Replan constants() {
      return new RuleSettings.Replan(interval, patience);
    }
  }

  /** The section {@code rules.ih-slots}. */
  public record IhSlots(
      @Setting(
              doc = "Critical traffic backs off for fewer slots than this (Tc).",
              byDefault = "8",
              min = "0",
              max = "255")
          int criticalBand,
      @Setting(
              doc =
                  "A frame's owner backs off up to this (To), and the rest up to the contention window.",
              byDefault = "24",
              min = "0",
              max = "255")
          int ownerBand,
      @Setting(
              doc = "Above this many queued packets, a link gets rendezvous slots.",
              byDefault = "5",
              min = "0",
              max = "65535")
          int queueHigh,
      @Setting(
              doc = "At or below this many, its queue counts as low.",
              byDefault = "1",
              min = "0",
              max = "65535")
          int queueLow,
      @Setting(
              doc = "It gives the slots back after this many reports in a row with a low queue.",
              byDefault = "3",
              min = "1",
              max = "1000")
          int releaseAfter,
      @Setting(
              doc =
                  "A node owns this many frames of each cycle. All but one may become rendezvous slots.",
              byDefault = "2",
              min = "2",
              max = "16")
          int multiple) {

    public IhSlots {
      OrderCheck.require("critical-band", criticalBand, "owner-band", ownerBand);
      OrderCheck.require("queue-low", queueLow, "queue-high", queueHigh);
    }

    RuleSettings.IhMac constants() {
      return new RuleSettings.IhMac(
          new SlotPlan.Bands(criticalBand, ownerBand), queueHigh, queueLow, releaseAfter, multiple);
    }
  }

  /** The section {@code rules.ep-slots}. */
  public record EpSlots(
      @Setting(
              doc = "The length of a frame, which sets the duty cycle.",
              byDefault = "4s",
              min = "100ms",
              max = "1h")
          Duration frame,
      @Setting(
              doc = "Slots given for each packet expected.",
              byDefault = "1.25",
              min = "1",
              max = "10")
          double headroom,
      @Setting(
              doc = "A backlog gets the slots to clear within this many frames.",
              byDefault = "4",
              min = "1",
              max = "1000")
          int drainFrames,
      @Setting(
              doc =
                  "From this many packets a frame, a link has first claim on the slots that it holds.",
              byDefault = "0.5",
              min = "0",
              max = "1000")
          double heavyLoad) {
    RuleSettings.EpMac constants() {
      return new RuleSettings.EpMac(frame, headroom, drainFrames, heavyLoad);
    }
  }
}
