package io.dormouse.config.settings;

import io.dormouse.analytics.auto.Auto;
import io.dormouse.analytics.guard.Limits;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.policy.Policy;
import io.dormouse.analytics.rule.Policies;
import io.dormouse.analytics.rule.RuleSettings;
import io.dormouse.config.schema.Setting;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The section {@code rules}. */
public record RulesSection(
    @Setting(doc = "The duty cycle that the rules start from. Without it, each node's own.")
        @Nullable DutyCycle baseDuty,
    @Setting(
            label = "Rules of the custom policy",
            doc = "The rules that the policy custom runs together.",
            choices = {
              "fixed-duty",
              "ds-duty",
              "ddc-duty",
              "energy-tiers",
              "event-mode",
              "esmac-window",
              "cwq-window",
              "clock-averaging",
              "unify",
              "power",
              "ih-slots",
              "ep-slots"
            })
        List<String> custom,
    @Setting(doc = "The policy auto, which takes its goals from targets.") AutoSection auto,
    @Setting(doc = "DS-MAC's doubling and halving.") DutySections.DsDuty dsDuty,
    @Setting(doc = "DDC's steps by delay and utilisation.") DutySections.DdcDuty ddcDuty,
    @Setting(doc = "ESMAC's duty cycle by remaining charge.") DutySections.EnergyTiers energyTiers,
    @Setting(doc = "Keeps a route awake for aperiodic traffic.") DutySections.EventMode eventMode,
    @Setting(doc = "ESMAC's contention window by inter-arrival time.")
        WindowSections.EsmacWindow esmacWindow,
    @Setting(doc = "CWQ's contention windows by queue length.") WindowSections.CwqWindow cwqWindow,
    @Setting(doc = "Schedule unification.") SlotSections.Unify unify,
    @Setting(doc = "The least sufficient transmit power.") SlotSections.Power power,
    @Setting(doc = "How often either slot rule plans.") SlotSections.Replan replan,
    @Setting(doc = "IH-MAC's slot ids and rendezvous slots.") SlotSections.IhSlots ihSlots,
    @Setting(doc = "EP-MAC's data slots.") SlotSections.EpSlots epSlots) {

  /** The name of the policy that runs the rules in {@link #custom}. */
  public static final String CUSTOM = "custom";

  public RulesSection {
    custom = List.copyOf(custom);
    try {
      Policies.combining(custom, RuleSettings.DEFAULT);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("custom: " + e.getMessage(), e);
    }
  }

  /**
   * One of {@link Policies#NAMES}, or {@link #CUSTOM}, with these constants.
   *
   * @throws IllegalArgumentException if there is no such policy
   */
  public Policy policy(String name) {
    return policy(name, Limits.DEFAULT);
  }

  /** The same, for a policy that plans within the limits that the guard will hold it to. */
  public Policy policy(String name, Limits limits) {
    if (name.equals(Auto.NAME)) {
      return Policies.auto(auto.constants(), limits, constants());
    }
    if (!name.equals(CUSTOM)) {
      return Policies.named(name, constants());
    }
    if (custom.isEmpty()) {
      throw new IllegalArgumentException("the policy custom needs a list of rules in rules.custom");
    }
    return Policies.combining(custom, constants());
  }

  public RuleSettings constants() {
    return new RuleSettings(
        baseDuty,
        dsDuty.constants(),
        ddcDuty.constants(),
        energyTiers.constants(),
        eventMode.constants(),
        esmacWindow.constants(),
        cwqWindow.constants(),
        unify.constants(),
        power.constants(),
        replan.constants(),
        ihSlots.constants(),
        epSlots.constants());
  }
}
