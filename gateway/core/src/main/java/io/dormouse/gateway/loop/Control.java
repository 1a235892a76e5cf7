package io.dormouse.gateway.loop;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.guard.Guard;
import io.dormouse.analytics.policy.Policy;
import io.dormouse.analytics.rule.Policies;
import io.dormouse.config.settings.ControlSettings;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.config.settings.RulesSection;
import io.dormouse.config.settings.Settings;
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

  private final Map<String, Switch> switches = new HashMap<>();
  private final DurableMap store;
  private Settings settings;
  private Guard guard;
  private @Nullable String lastApplied;

  Control(Settings settings, DurableMap store) {
    this.store = store;
    this.settings = settings;
    guard = new Guard(settings.limits().limits());
    Map<String, String> stored = new HashMap<>(store.load());
    lastApplied = stored.remove(LAST_APPLIED);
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

  ControlSettings settings() {
    return settings.control();
  }

  Policy newPolicy() {
    return settings.rules().policy(policy(), settings.limits().limits());
  }

  void switchPolicy(String policy) {
    settings.rules().policy(policy); // Throws for a name that is no policy's.
    remember(POLICY, policy);
  }

  /** Names, once, the policy that tuned the nodes before the one that is now applied took over. */
  Optional<String> takePredecessor() {
    String previous = lastApplied;
    if (mode() != Mode.APPLY || policy().equals(previous)) {
      return Optional.empty();
    }
    lastApplied = policy();
    store.put(LAST_APPLIED, lastApplied);
    return Optional.ofNullable(previous);
  }

  void switchMode(Mode mode) {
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
