package io.dormouse.config.settings;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.rule.RuleSettings;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import java.time.Duration;
import java.util.List;

/** The parts of {@code rules} that set duty cycles. */
public final class DutySections {
  private DutySections() {}

  /** The section {@code rules.ds-duty}. */
  public record DsDuty(
      @Setting(
              doc =
                  "Below this mean one-hop delay, a node with an empty queue halves its duty cycle.",
              byDefault = "1s",
              min = "0s",
              max = "1d")
          Duration delayLow,
      @Setting(doc = "Above this, it doubles it.", byDefault = "2s", min = "0s", max = "1d")
          Duration delayHigh,
      @Setting(doc = "Doubling stops here.", byDefault = "100%") DutyCycle dutyMax) {

    public DsDuty {
      OrderCheck.require("delay-low", delayLow, "delay-high", delayHigh);
    }

    RuleSettings.DsMac constants() {
      return new RuleSettings.DsMac(new Range<>(delayLow, delayHigh), dutyMax);
    }
  }

  /** The section {@code rules.ddc-duty}. */
  public record DdcDuty(
      @Setting(
              doc = "Below this mean one-hop delay, the duty cycle falls.",
              byDefault = "1s",
              min = "0s",
              max = "1d")
          Duration delayLow,
      @Setting(doc = "Above this, it rises.", byDefault = "2s", min = "0s", max = "1d")
          Duration delayHigh,
      @Setting(
              doc = "Below this utilisation, a fall takes the large step.",
              byDefault = "15%",
              min = "0%",
              max = "100%",
              unit = Unit.PERCENT)
          double utilisationLow,
      @Setting(
              doc = "Above this, a rise takes the large step.",
              byDefault = "30%",
              min = "0%",
              max = "100%",
              unit = Unit.PERCENT)
          double utilisationHigh,
      @Setting(doc = "In percentage points.", byDefault = "2%") DutyCycle smallStep,
      @Setting(doc = "In percentage points.", byDefault = "4%") DutyCycle largeStep,
      @Setting(
              doc = "Falling stops here, or at the base duty cycle if that is lower.",
              byDefault = "2%")
          DutyCycle dutyMin,
      @Setting(doc = "Rising stops here.", byDefault = "100%") DutyCycle dutyMax) {

    public DdcDuty {
      OrderCheck.require("delay-low", delayLow, "delay-high", delayHigh);
      OrderCheck.require("utilisation-low", utilisationLow, "utilisation-high", utilisationHigh);
      OrderCheck.require("small-step", smallStep, "large-step", largeStep);
      OrderCheck.require("duty-min", dutyMin, "duty-max", dutyMax);
    }

    RuleSettings.Ddc constants() {
      return new RuleSettings.Ddc(
          new Range<>(delayLow, delayHigh),
          new Range<>(utilisationLow, utilisationHigh),
          smallStep,
          largeStep,
          new Range<>(dutyMin, dutyMax));
    }
  }

  /** The section {@code rules.energy-tiers}. */
  public record EnergyTiers(
      @Setting(
              doc = "The first tier starts at this charge.",
              byDefault = "75%",
              min = "0%",
              max = "100%",
              unit = Unit.PERCENT)
          double firstCharge,
      @Setting(
              doc = "The share of its duty cycle that a node in the first tier keeps.",
              byDefault = "75%",
              min = "1%",
              max = "100%",
              unit = Unit.PERCENT)
          double firstFactor,
      @Setting(
              doc = "The second tier starts at this charge.",
              byDefault = "50%",
              min = "0%",
              max = "100%",
              unit = Unit.PERCENT)
          double secondCharge,
      @Setting(
              doc = "The share of its duty cycle that a node in the second tier keeps.",
              byDefault = "50%",
              min = "1%",
              max = "100%",
              unit = Unit.PERCENT)
          double secondFactor,
      @Setting(
              doc = "The third tier starts at this charge.",
              byDefault = "25%",
              min = "0%",
              max = "100%",
              unit = Unit.PERCENT)
          double thirdCharge,
      @Setting(
              doc = "The share of its duty cycle that a node in the third tier keeps.",
              byDefault = "25%",
              min = "1%",
              max = "100%",
              unit = Unit.PERCENT)
          double thirdFactor,
      @Setting(
              doc = "How far the charge must rise above a tier for a node to leave it.",
              byDefault = "10%",
              min = "0%",
              max = "100%",
              unit = Unit.PERCENT)
          double recovery) {

    public EnergyTiers {
      OrderCheck.require("second-charge", secondCharge, "first-charge", firstCharge);
      OrderCheck.require("third-charge", thirdCharge, "second-charge", secondCharge);
    }

    RuleSettings.Tiers constants() {
      return new RuleSettings.Tiers(
          List.of(
              new RuleSettings.Tier(firstCharge, firstFactor),
              new RuleSettings.Tier(secondCharge, secondFactor),
              new RuleSettings.Tier(thirdCharge, thirdFactor)),
          recovery);
    }
  }

  /** The section {@code rules.event-mode}. */
  public record EventMode(
      @Setting(
              doc = "How long a critical reading keeps its route awake, on the nodes themselves.",
              byDefault = "10s",
              min = "0s",
              max = "1h")
          Duration hold,
      @Setting(
              doc =
                  "A reading is aperiodic if it comes sooner than this share of the node's usual gap.",
              byDefault = "50%",
              min = "0%",
              max = "100%",
              unit = Unit.PERCENT)
          double earlyShare,
      @Setting(
              doc = "How many aperiodic readings start an episode.",
              byDefault = "3",
              min = "1",
              max = "16")
          int signs,
      @Setting(
              doc =
                  "They must fall within this time, and this long without an aperiodic or critical reading ends the episode.",
              byDefault = "30s",
              min = "1s",
              max = "1d")
          Duration quiet,
      @Setting(
              doc = "After this, the route sleeps again even if the traffic goes on.",
              byDefault = "10min",
              min = "1s",
              max = "1d")
          Duration longestEpisode,
      @Setting(doc = "The duty cycle of the relays during an episode.", byDefault = "100%")
          DutyCycle routeDuty) {
    RuleSettings.Event constants() {
      return new RuleSettings.Event(hold, earlyShare, signs, quiet, longestEpisode, routeDuty);
    }
  }
}
