package io.dormouse.gateway.loop;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.guard.Guard;
import io.dormouse.analytics.policy.Policy;
import io.dormouse.analytics.rule.Policies;
import io.dormouse.config.settings.ControlSettings;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.config.settings.RulesSection;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.tuning.Retired;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.json.Stored;
import io.dormouse.radio.DurableMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The policy and mode in force. An operator's switch outlives a restart, and holds until the
 * settings file itself says something new.
 */
public final class Control {
  private static final String POLICY = "policy";
  private static final String MODE = "mode";
  private static final String LAST_APPLIED = "last-applied";
  private static final String LAST_RULES = "last-rules";

  private final Map<String, Switch> switches = new HashMap<>();
  private final DurableMap store;
  private Settings settings;
  private Guard guard;
  private @Nullable String lastApplied;
  private @Nullable String lastRules;

  Control(Settings settings, DurableMap store) {
    this.store = store;
    this.settings = settings;
    guard = new Guard(settings.limits().limits());
    Map<String, String> stored = new HashMap<>(store.load());
    lastApplied = stored.remove(LAST_APPLIED);
    lastRules = stored.remove(LAST_RULES);
    Stored.forEach(stored, Switch.class, switches::put);
    dropOverruledSwitches();
  }

  public String policy() {
    return inForce(POLICY);
  }

  public Mode mode() {
    return Mode.valueOf(inForce(MODE).toUpperCase(Locale.ROOT));
  }

  /** The policies that can be switched to. */
  public List<String> policies() {
    List<String> names = new ArrayList<>(Policies.NAMES);
    if (!settings.rules().custom().isEmpty()) {
      names.add(RulesSection.CUSTOM);
    }
    return names;
  }

  public Guard guard() {
    return guard;
  }

  @Internal
  public ControlSettings settings() {
    return settings.control();
  }

  /** Whether what a policy desires of a node may be sent to it. */
  boolean appliesPoliciesTo(TrackedNode node) {
    return mode() == Mode.APPLY
        && (node.capabilities.mesh() == null || settings.stockNodes().mesh().tuneCycle());
  }

  @Internal
  public Policy newPolicy() {
    return settings.rules().policy(policy(), settings.limits().limits());
  }

  @Internal
  public void switchPolicy(String policy) {
    settings.rules().policy(policy); // Throws for a name that is no policy's.
    remember(POLICY, policy);
  }

  /** Tells, once, of a policy or of rules that tuned the nodes and are no longer applied. */
  @Internal
  public Optional<Retired> takeRetired() {
    List<String> rules =
        policy().equals(RulesSection.CUSTOM) ? settings.rules().custom() : List.of();
    String previous = lastApplied;
    if (mode() != Mode.APPLY || (policy().equals(previous) && rules.toString().equals(lastRules))) {
      return Optional.empty();
    }
    lastApplied = policy();
    lastRules = rules.toString();
    store.put(LAST_APPLIED, lastApplied);
    store.put(LAST_RULES, lastRules);
    if (!policy().equals(previous)) {
      return Optional.ofNullable(previous).map(name -> new Retired(name, List.of()));
    }
    return rules.isEmpty()
        ? Optional.empty()
        : Optional.of(new Retired("a rule that has left rules.custom", rules));
  }

  @Internal
  public void switchMode(Mode mode) {
    remember(MODE, mode.toString());
  }

  void reconfigure(Settings next) {
    settings = next;
    guard = new Guard(next.limits().limits());
    dropOverruledSwitches();
  }

  private String inForce(String key) {
    Switch made = switches.get(key);
    return made == null ? inFile(key) : made.to();
  }

  private String inFile(String key) {
    return key.equals(MODE) ? settings.mode().toString() : settings.control().policy();
  }

  private void remember(String key, String value) {
    Switch made = new Switch(inFile(key), value);
    switches.put(key, made);
    store.put(key, Json.write(made));
  }

  private void dropOverruledSwitches() {
    for (String key : List.copyOf(switches.keySet())) {
      Switch made = requireNonNull(switches.get(key));
      boolean gone = key.equals(POLICY) && !policies().contains(made.to());
      if (gone || !made.inFile().equals(inFile(key))) {
        switches.remove(key);
        store.remove(key);
      }
    }
  }

  /** Stored as JSON, so its names must stay. */
  private record Switch(String inFile, String to) {}
}
