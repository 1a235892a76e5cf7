package io.dormouse.gateway.watch;

import io.dormouse.analytics.energy.BatteryHistory;
import io.dormouse.analytics.energy.BatterySample;
import io.dormouse.analytics.energy.BatteryType;
import io.dormouse.analytics.energy.Forecast;
import io.dormouse.analytics.energy.Outlook;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Report;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.radio.DurableMap;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows every node's battery. */
public final class BatteryWatch {
  private static final Logger LOG = LoggerFactory.getLogger(BatteryWatch.class);

  /**
   * The gateway is hardly ever off for longer, so a clock that jumps further is more likely wrong.
   */
  private static final Duration LONGEST_DOWNTIME = Duration.ofDays(14);

  private static final Duration SMALLEST_SETBACK = Duration.ofHours(1);

  /** To spare the flash, a history is saved once it has grown by a quarter, within these bounds. */
  private static final Duration MIN_SAVE_PERIOD = Duration.ofHours(1);

  private static final Duration MAX_SAVE_PERIOD = Duration.ofDays(1);

  private static final int FLUSH_BATCH = 500;

  private final DurableMap store;
  private final Function<NodeId, BatteryType> types;
  private final Map<NodeId, Watched> nodes = new HashMap<>();

  /** While the clock is unset, a node's charge comes from its latest report alone. */
  private final Map<NodeId, BatteryHistory> undated = new HashMap<>();

  private @Nullable WallClock clock;

  public BatteryWatch(DurableMap store, Function<NodeId, BatteryType> types) {
    this.store = store;
    this.types = types;
    store.load().forEach(this::restore);
  }

  @Internal
  public BatteryWatch(DurableMap store, Function<NodeId, BatteryType> types, WallClock clock) {
    this(store, types);
    this.clock = clock;
    clock.onStep(
        step ->
            nodes.values().stream()
                .filter(node -> node.observed)
                .forEach(node -> node.shift(step)));
  }

  /** Takes a report, in constant time. The radio's traits, if known, turn its times into energy. */
  public void observe(NodeId node, Instant time, Report report, @Nullable RadioTraits radio) {
    BatterySample sample = BatterySample.of(time, report, radio);
    if (sample.isBlank()) {
      return;
    }
    if (WallClock.isUnset(time)) {
      BatteryHistory glimpse = new BatteryHistory(time);
      glimpse.add(sample);
      undated.put(node, glimpse);
      return;
    }
    undated.remove(node);
    Watched watched =
        nodes.computeIfAbsent(node, id -> new Watched(new BatteryHistory(time), time));
    watched.unsaved = true;
    bridgeJumps(watched, time);
    watched.observed = true;
    if (watched.history.add(sample)) {
      watched.forecastFor = null;
      Duration quarter = Duration.between(watched.history.since(), time).dividedBy(4);
      Duration period = Durations.max(MIN_SAVE_PERIOD, Durations.min(MAX_SAVE_PERIOD, quarter));
      if (Duration.between(watched.savedAt, time).abs().compareTo(period) >= 0) {
        save(node, watched);
        watched.savedAt = time;
      }
    }
  }

  /** The share that is left, from 0 to 1; null if unknown. It takes constant time. */
  public @Nullable Double charge(NodeId node) {
    Watched watched = nodes.get(node);
    BatteryHistory history = undated.getOrDefault(node, watched == null ? null : watched.history);
    return history == null ? null : history.charge(types.apply(node));
  }

  public Forecast forecast(NodeId node) {
    return outlook(node).forecast();
  }

  /** The batteries that have a forecast, ordered by the date to change them by. */
  public List<BatteryChange> changes() {
    List<BatteryChange> changes = new ArrayList<>();
    for (NodeId node : nodes.keySet()) {
      if (forecast(node) instanceof Forecast.Estimate estimate) {
        changes.add(new BatteryChange(node, estimate));
      }
    }
    changes.sort(
        Comparator.comparing((BatteryChange change) -> change.forecast().changeBy())
            .thenComparing(BatteryChange::node));
    return changes;
  }

  public void forget(NodeId node) {
    undated.remove(node);
    if (nodes.remove(node) != null) {
      store.remove(node.toString());
    }
  }

  /** Saves a part of what is unsaved, since all might not fit the heap. True while more is left. */
  public boolean flushSome() {
    List<Map.Entry<NodeId, Watched>> unsaved =
        nodes.entrySet().stream()
            .filter(node -> node.getValue().unsaved)
            .limit(FLUSH_BATCH + 1)
            .toList();
    unsaved.stream().limit(FLUSH_BATCH).forEach(node -> save(node.getKey(), node.getValue()));
    return unsaved.size() > FLUSH_BATCH;
  }

  Outlook outlook(NodeId node) {
    Watched watched = nodes.get(node);
    if (watched == null) {
      return Outlook.UNKNOWN;
    }
    BatteryType type = types.apply(node);
    if (!type.equals(watched.forecastFor)) {
      watched.outlook = new Outlook(watched.history.forecast(type), watched.history.drainRatio());
      watched.forecastFor = type;
    }
    return watched.outlook;
  }

  /** A history outlives a wrong clock by moving with it, as if no time had passed in the jump. */
  private void bridgeJumps(Watched watched, Instant time) {
    Duration elapsed = Duration.between(watched.history.latest(), time);
    if (elapsed.isNegative()) {
      Instant resumed = clock == null || watched.observed ? time : clock.startedAt();
      watched.shift(Duration.between(watched.history.latest(), resumed));
    } else if (clock != null && elapsed.compareTo(SMALLEST_SETBACK) > 0) {
      Duration jumped = clock.jumpedSince(watched.history.latest());
      if (jumped.compareTo(LONGEST_DOWNTIME) > 0) {
        watched.shift(jumped);
      } else if (!watched.setback.isZero() && jumped.compareTo(watched.setback.dividedBy(2)) > 0) {
        watched.shift(Durations.min(jumped, watched.setback));
      }
    }
  }

  private void save(NodeId node, Watched watched) {
    if (watched.unsaved) {
      String history = Base64.getEncoder().encodeToString(watched.history.toBytes());
      store.put(
          node.toString(),
          watched.setback.isZero() ? history : history + " " + watched.setback.toSeconds());
      watched.unsaved = false;
    }
  }

  private void restore(String node, String saved) {
    try {
      String[] parts = saved.split(" ", 2);
      BatteryHistory history = BatteryHistory.fromBytes(Base64.getDecoder().decode(parts[0]));
      Watched watched = new Watched(history, history.latest());
      watched.setback = Duration.ofSeconds(parts.length > 1 ? Long.parseLong(parts[1]) : 0);
      nodes.put(NodeId.parse(node), watched);
    } catch (IllegalArgumentException e) {
      LOG.warn("Starting a new battery history for {}, as {}", node, e.getMessage());
    }
  }

  private static final class Watched {
    final BatteryHistory history;
    Instant savedAt;
    boolean unsaved;

    /** How far a clock has last set it back, which a jump forward may only be making good. */
    Duration setback = Duration.ZERO;

    /** Whether this run has stamped it. */
    boolean observed;

    Outlook outlook = Outlook.UNKNOWN;

    /** The type that the outlook was worked out for; null once it is out of date. */
    @Nullable BatteryType forecastFor;

    Watched(BatteryHistory history, Instant savedAt) {
      this.history = history;
      this.savedAt = savedAt;
    }

    void shift(Duration jump) {
      history.shift(jump);
      if (jump.abs().compareTo(SMALLEST_SETBACK) > 0) {
        setback = Durations.max(Duration.ZERO, jump.negated());
      }
      forecastFor = null;
      unsaved = true;
    }
  }
}
