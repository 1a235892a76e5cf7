package io.dormouse.analytics.alert;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a stream of verdicts into alerts that fire once and resolve once.
 *
 * <p>An alert changes state after two verdicts against its state, once their patience has run out.
 * One verdict for its state starts that over. A rule that is unsure gives no verdict.
 */
public final class Ledger {
  /** An alert that has fired this often, each time within a day of resolving, is flapping. */
  private static final int FLAPPING = 3;

  private static final Duration MEMORY = Duration.ofDays(1);
  private static final Duration FLAPPING_PATIENCE = Duration.ofHours(6);

  private final Map<Concern, Track> tracks = new LinkedHashMap<>();
  private final Supplier<Duration> uptime;
  private final Supplier<Instant> clock;
  private final Function<NodeId, Thresholds> thresholds;
  private final Listener listener;

  /** Hears of each change once. */
  public interface Listener {
    void fired(Alert alert);

    void resolved(Alert alert);
  }

  public Ledger(
      Supplier<Duration> uptime,
      Supplier<Instant> clock,
      Function<NodeId, Thresholds> thresholds,
      Listener listener) {
    this.thresholds = thresholds;
    this.uptime = uptime;
    this.clock = clock;
    this.listener = listener;
  }

  /** Takes an alert as firing without announcing it: one of an earlier run, or an amended one. */
  public void adopt(Alert alert) {
    tracks.computeIfAbsent(alert.concern(), concern -> new Track()).alert = alert;
  }

  public Stream<Alert> firing() {
    return tracks.values().stream().flatMap(track -> Stream.ofNullable(track.alert));
  }

  /** Resolves at once, and forgets, all that matches. */
  void dismiss(Predicate<Concern> which) {
    List<Alert> ended = firing().filter(alert -> which.test(alert.concern())).toList();
    tracks.keySet().removeIf(which);
    ended.forEach(listener::resolved);
  }

  void ill(Concern concern, Duration patience, Supplier<String> message) {
    if (isMuted(concern)) {
      return;
    }
    Track track = tracks.computeIfAbsent(concern, key -> new Track());
    track.lastVerdictIll = true;
    if (track.alert != null) {
      track.due = null;
    } else if (isOverruled(track, patience)) {
      Alert alert = new Alert(concern, message.get(), clock.get(), null);
      track.alert = alert;
      track.firings++;
      listener.fired(alert);
    }
  }

  /** A verdict that needs no second opinion. */
  void certain(Concern concern, Supplier<String> message) {
    ill(concern, Duration.ZERO, message);
    ill(concern, Duration.ZERO, message);
  }

  void well(Concern concern, Duration patience) {
    Track track = tracks.get(concern);
    if (track == null) {
      return;
    }
    track.lastVerdictIll = false;
    Alert alert = track.alert;
    if (alert == null) {
      track.due = null;
      if (track.firings == 0 || uptime.get().minus(track.resolvedAt).compareTo(MEMORY) > 0) {
        tracks.remove(concern);
      }
    } else if (isOverruled(
        track, track.firings >= FLAPPING ? Durations.max(patience, FLAPPING_PATIENCE) : patience)) {
      track.alert = null;
      track.resolvedAt = uptime.get();
      listener.resolved(alert);
    }
  }

  /** Notes a value between the level that fires and the level that resolves. */
  void borderline(Concern concern) {
    Track track = tracks.get(concern);
    if (track != null) {
      track.lastVerdictIll = false;
      if (track.alert != null) {
        track.due = null;
      }
    }
  }

  Duration uptime() {
    return uptime.get();
  }

  Instant now() {
    return clock.get();
  }

  boolean isMuted(Concern concern) {
    NodeId owner = Objects.requireNonNullElse(concern.node(), NodeId.COORDINATOR);
    return thresholds.apply(owner).muted().contains(concern.kind());
  }

  boolean isFiring(Concern concern) {
    Track track = tracks.get(concern);
    return track != null && track.alert != null;
  }

  boolean wasJustIll(Concern concern) {
    Track track = tracks.get(concern);
    return track != null && track.lastVerdictIll;
  }

  /** All that is firing or was lately in doubt. */
  List<Concern> tracked() {
    return List.copyOf(tracks.keySet());
  }

  private boolean isOverruled(Track track, Duration patience) {
    Duration now = uptime.get();
    Duration earlier = track.due;
    Duration due =
        earlier == null ? now.plus(patience) : Durations.min(earlier, now.plus(patience));
    boolean overruled = earlier != null && now.compareTo(due) >= 0;
    track.due = overruled ? null : due;
    return overruled;
  }

  private static final class Track {
    @Nullable Alert alert;

    /** When the state changes, if the verdicts stay against it. */
    @Nullable Duration due;

    boolean lastVerdictIll = true;
    int firings;
    Duration resolvedAt = Duration.ZERO;
  }
}
