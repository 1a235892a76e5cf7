package io.dormouse.analytics.rule;

import static io.dormouse.analytics.rule.RuleName.CLOCK_AVERAGING;
import static io.dormouse.analytics.rule.RuleName.CWQ_WINDOW;
import static io.dormouse.analytics.rule.RuleName.DDC_DUTY;
import static io.dormouse.analytics.rule.RuleName.DS_DUTY;
import static io.dormouse.analytics.rule.RuleName.ENERGY_TIERS;
import static io.dormouse.analytics.rule.RuleName.EP_SLOTS;
import static io.dormouse.analytics.rule.RuleName.ESMAC_WINDOW;
import static io.dormouse.analytics.rule.RuleName.EVENT_MODE;
import static io.dormouse.analytics.rule.RuleName.FIXED_DUTY;
import static io.dormouse.analytics.rule.RuleName.IH_SLOTS;
import static io.dormouse.analytics.rule.RuleName.POWER;
import static io.dormouse.analytics.rule.RuleName.UNIFY;

import io.dormouse.analytics.auto.Auto;
import io.dormouse.analytics.auto.AutoSettings;
import io.dormouse.analytics.guard.Limits;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.policy.Policy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Makes a policy from its name, or from the names of rules. */
public final class Policies {
  private static final List<Preset> PRESETS =
      List.of(
          new Preset("fixed", Set.of(FIXED_DUTY)),
          new Preset("ds-mac", Set.of(DS_DUTY)),
          new Preset("ddc", Set.of(DDC_DUTY)),
          new Preset("uddc", Set.of(DDC_DUTY, UNIFY)),
          new Preset("esmac", Set.of(ENERGY_TIERS, ESMAC_WINDOW)),
          new Preset("cwq", Set.of(CWQ_WINDOW, CLOCK_AVERAGING)),
          new Preset("event", Set.of(EVENT_MODE)),
          new Preset("ih-mac", Set.of(UNIFY, POWER, IH_SLOTS)),
          new Preset("ep-mac", Set.of(UNIFY, POWER, EP_SLOTS)));

  /** The named policies, the baseline first. */
  public static final List<String> NAMES =
      Stream.concat(PRESETS.stream().map(Preset::name), Stream.of(Auto.NAME)).toList();

  private static final String ONE_FRAME = "slots need one duty cycle on all nodes";
  private static final List<Clash> CLASHES =
      List.of(
          new Clash(EnumSet.of(FIXED_DUTY, DS_DUTY, DDC_DUTY, EP_SLOTS), "both set the duty cycle"),
          new Clash(EnumSet.of(ESMAC_WINDOW, CWQ_WINDOW), "both set the contention window"),
          new Clash(EnumSet.of(IH_SLOTS, EP_SLOTS), "both set the slots"),
          new Clash(EnumSet.of(DS_DUTY, DDC_DUTY, IH_SLOTS), ONE_FRAME),
          new Clash(EnumSet.of(ENERGY_TIERS, IH_SLOTS, EP_SLOTS), ONE_FRAME),
          new Clash(EnumSet.of(EVENT_MODE, IH_SLOTS, EP_SLOTS), ONE_FRAME));

  private Policies() {}

  /**
   * One of {@link #NAMES}.
   *
   * @throws IllegalArgumentException listing the names, if this is none of them
   */
  public static Policy named(String name, RuleSettings settings) {
    if (name.equals(Auto.NAME)) {
      return auto(AutoSettings.DEFAULT, Limits.DEFAULT, settings);
    }
    return PRESETS.stream()
        .filter(preset -> preset.name().equals(name))
        .findFirst()
        .map(preset -> of(preset.rules(), settings))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no policy is named '" + name + "'; choose from " + NAMES));
  }

  /** The policy auto, which plans within the site's limits and unifies as the rule does. */
  public static Policy auto(AutoSettings auto, Limits limits, RuleSettings settings) {
    return new Auto(auto, limits, of(Set.of(UNIFY), settings));
  }

  /**
   * Rules that run together. The order in which they are named makes no difference.
   *
   * @throws IllegalArgumentException for an unknown rule, or two that cannot share a knob
   */
  public static Policy combining(List<String> rules, RuleSettings settings) {
    Set<RuleName> names = EnumSet.noneOf(RuleName.class);
    rules.forEach(rule -> names.add(RuleName.parse(rule)));
    for (Clash clash : CLASHES) {
      List<RuleName> rivals = names.stream().filter(clash.rules()::contains).toList();
      if (rivals.size() > 1) {
        throw new IllegalArgumentException(
            rivals.get(0) + " and " + rivals.get(1) + " cannot be combined: " + clash.why());
      }
    }
    return of(names, settings);
  }

  private static Policy of(Set<RuleName> names, RuleSettings settings) {
    List<Rule> rules = new ArrayList<>();
    if (Stream.of(FIXED_DUTY, DS_DUTY, DDC_DUTY, ENERGY_TIERS, EVENT_MODE)
        .anyMatch(names::contains)) {
      rules.add(dutyRule(names, settings));
    }
    // Under a slot rule, power waits for the plan, so that one command carries both.
    boolean slotted = names.contains(IH_SLOTS) || names.contains(EP_SLOTS);
    List<Rule> throttled = new ArrayList<>();
    for (RuleName name : new TreeSet<>(names)) {
      boolean waits = slotted && Set.of(POWER, IH_SLOTS, EP_SLOTS).contains(name);
      ownRule(name, settings).ifPresent((waits ? throttled : rules)::add);
    }
    if (slotted) {
      rules.add(
          new ReplanThrottle(
              names.contains(IH_SLOTS) ? IH_SLOTS : EP_SLOTS, settings.replan(), throttled));
    }
    return new RuleSet(rules);
  }

  private static Rule dutyRule(Set<RuleName> names, RuleSettings settings) {
    DutyStep step = null;
    if (names.contains(DDC_DUTY)) {
      step = new DdcStep(settings.ddc());
    } else if (names.contains(DS_DUTY)) {
      step = new DsStep(settings.dsMac());
    }
    return new DutyRule(
        settings.baseDuty(),
        step,
        names.contains(ENERGY_TIERS) ? new EnergyTiers(settings.tiers()) : null,
        names.contains(EVENT_MODE) ? new EventEpisodes(settings.event(), Map.of()) : null,
        Map.of());
  }

  /** What a rule does besides its part in {@link DutyRule}. */
  private static Optional<Rule> ownRule(RuleName name, RuleSettings settings) {
    Duration hold = settings.event().hold();
    return switch (name) {
      case FIXED_DUTY, DS_DUTY, DDC_DUTY, ENERGY_TIERS -> Optional.empty();
      case EVENT_MODE ->
          Optional.of(
              new EnablingRule<>(
                  name,
                  Knob.EVENT_HOLD,
                  hold,
                  "a critical reading keeps its route awake for " + Durations.describe(hold)));
      case CLOCK_AVERAGING ->
          Optional.of(
              new EnablingRule<>(
                  name, Knob.CLOCK_AVERAGING, true, "follows its neighbours' mean clock offset"));
      case ESMAC_WINDOW -> Optional.of(new InterArrivalWindow(settings.esmacWindow(), Map.of()));
      case CWQ_WINDOW -> Optional.of(new QueueWindow(settings.cwq()));
      case UNIFY -> Optional.of(new Unification(settings.unify()));
      case POWER -> Optional.of(new PowerControl(settings.power()));
      case IH_SLOTS -> Optional.of(new IhSlots(settings.ihMac(), settings.power(), Map.of()));
      case EP_SLOTS -> Optional.of(new EpSlots(settings.epMac(), settings.power()));
    };
  }

  private record Preset(String name, Set<RuleName> rules) {}

  /** At most one of these rules may run. */
  private record Clash(Set<RuleName> rules, String why) {}
}
