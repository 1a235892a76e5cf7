package io.dormouse.gateway.journal;

import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * What the sinks read, and how far each has got. There are three streams: the two lanes, then the
 * latest states. A sink that is not running keeps its place, and what it lacks is kept for it.
 */
final class Outbox {
  static final String PLACES = "journal.cursors";
  static final int STREAMS = 3;
  static final int LATEST = 2;

  /** The place of a sink in a stream that holds nothing for it. */
  static final long NOT_FOLLOWED = Long.MAX_VALUE;

  /** A place rides on the next commit. On its own it is hardly worth a write. */
  private static final Duration LAZILY = Duration.ofSeconds(10);

  private static final Duration SOON = Duration.ofMillis(100);

  final Buffer buffer;
  final Latest latest;
  final ClockSteps steps;
  final Database database;
  final Values values;
  final Scheduler clock;
  final Growth growth;

  private final Map<String, long[]> places = new HashMap<>();
  private final List<Cursor> cursors = new ArrayList<>();

  Outbox(
      Buffer buffer,
      ClockSteps steps,
      Database database,
      Values values,
      Scheduler clock,
      Map<String, long[]> places) {
    this.buffer = buffer;
    this.latest = new Latest(buffer);
    this.steps = steps;
    this.database = database;
    this.values = values;
    this.clock = clock;
    this.growth = new Growth(clock);
    this.places.putAll(places);
  }

  static Map<String, long[]> parse(Map<String, String> saved) {
    Map<String, long[]> places = new HashMap<>();
    saved.forEach(
        (name, text) ->
            places.put(name, Arrays.stream(text.split(" ")).mapToLong(Long::parseLong).toArray()));
    return places;
  }

  Cursor open(String name, Predicate<Entry.Kind> wanted, Duration patienceForClock) {
    synchronized (buffer) {
      boolean[] followed = new boolean[STREAMS];
      for (Entry.Kind kind : Entry.Kind.values()) {
        if (wanted.test(kind) && Latest.holds(kind)) {
          followed[LATEST] = true;
        } else if (wanted.test(kind)) {
          followed[Lane.URGENT.ordinal()] = true;
          followed[Lane.of(kind, false).ordinal()] = true;
        }
      }
      long[] place = places.computeIfAbsent(name, n -> new long[] {NOT_FOLLOWED, NOT_FOLLOWED, 0});
      for (Lane lane : Lane.ALL) {
        int i = lane.ordinal();
        place[i] = followed[i] ? Math.min(place[i], buffer.end(lane)) : NOT_FOLLOWED;
      }
      place[LATEST] = followed[LATEST] ? 0 : NOT_FOLLOWED;
      save(name, place, Duration.ZERO);
      Cursor cursor = new Cursor(this, name, place, wanted, patienceForClock);
      cursors.add(cursor);
      return cursor;
    }
  }

  void close(Cursor cursor) {
    synchronized (buffer) {
      cursors.remove(cursor);
    }
  }

  void forget(Predicate<String> gone) {
    synchronized (buffer) {
      for (String name : places.keySet().stream().filter(gone).toList()) {
        places.remove(name);
        buffer.putSealed(PLACES, name, null, SOON);
      }
    }
  }

  /** Called with the lock held, as are the next two. */
  void moved(String name, long[] place, int stream) {
    if (stream == LATEST) {
      latest.deliveredBelow(slowest(LATEST));
    } else {
      save(name, place, stream == Lane.URGENT.ordinal() ? SOON : LAZILY);
    }
  }

  void wakeSinks() {
    for (Cursor cursor : cursors) {
      cursor.wakeIfReady();
    }
  }

  long end(int stream) {
    return stream == LATEST ? latest.end() : buffer.end(Lane.ALL.get(stream));
  }

  /** The number of the first entry of a stream that some sink has yet to acknowledge. */
  long slowest(int stream) {
    synchronized (buffer) {
      return places.values().stream().mapToLong(place -> place[stream]).min().orElse(NOT_FOLLOWED);
    }
  }

  /** Moves every sink past entries that are gone. Returns how many some sink still lacked. */
  long skip(Lane lane, Log.Span gone) {
    synchronized (buffer) {
      int stream = lane.ordinal();
      long lost = Math.max(0, gone.end() - Math.max(gone.first(), slowest(stream)));
      for (long[] place : places.values()) {
        if (place[stream] >= gone.first()) {
          place[stream] = Math.max(place[stream], gone.end());
        }
      }
      return lost;
    }
  }

  private void save(String name, long[] place, Duration delay) {
    long inLatest = place[LATEST] == NOT_FOLLOWED ? NOT_FOLLOWED : 0;
    buffer.putSealed(PLACES, name, place[0] + " " + place[1] + " " + inLatest, delay);
  }
}
