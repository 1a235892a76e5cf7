package io.dormouse.gateway.journal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * How far each sink has got. There are three streams: the two lanes, then the latest states. A sink
 * that is not running keeps its place, and what it lacks is kept for it.
 */
final class SinkPlaces {
  static final String MAP = "journal.cursors";
  static final int STREAMS = 3;
  static final int LATEST = 2;

  /** The place of a sink in a stream that holds nothing for it. */
  static final long NOT_FOLLOWED = Long.MAX_VALUE;

  /** A place rides on the next commit. On its own it is hardly worth a write. */
  private static final Duration LAZILY = Duration.ofSeconds(10);

  private static final Duration SOON = Duration.ofMillis(100);

  private final WriteBuffer buffer;
  private final LatestStates latest;
  private final Map<String, long[]> places;
  private final List<Cursor> cursors = new ArrayList<>();

  /** While this holds, any sink may lack any entry. It ends once all sinks have opened. */
  private boolean placesAreLost;

  /**
   * @param afterDamage whether places that were saved may be missing
   */
  SinkPlaces(
      WriteBuffer buffer, LatestStates latest, Map<String, long[]> saved, boolean afterDamage) {
    this.buffer = buffer;
    this.latest = latest;
    places = saved;
    placesAreLost = afterDamage && saved.isEmpty();
  }

  static Map<String, long[]> parse(Map<String, String> saved) {
    Map<String, long[]> places = new HashMap<>();
    saved.forEach(
        (name, text) ->
            places.put(name, Arrays.stream(text.split(" ")).mapToLong(Long::parseLong).toArray()));
    return places;
  }

  /** Gives a sink its place in each stream, and has a cursor made for that. */
  Cursor open(String name, Predicate<Entry.Kind> wanted, Function<long[], Cursor> cursorAt) {
    synchronized (buffer) {
      boolean[] followed = new boolean[STREAMS];
      for (Entry.Kind kind : Entry.Kind.values()) {
        if (wanted.test(kind) && LatestStates.holds(kind)) {
          followed[LATEST] = true;
        } else if (wanted.test(kind)) {
          followed[Lane.URGENT.ordinal()] = true;
          followed[Lane.of(kind, false).ordinal()] = true;
        }
      }
      long start = placesAreLost ? 0 : NOT_FOLLOWED;
      long[] place = places.computeIfAbsent(name, n -> new long[] {start, start, 0});
      for (Lane lane : Lane.ALL) {
        int i = lane.ordinal();
        place[i] = followed[i] ? Math.min(place[i], buffer.end(lane)) : NOT_FOLLOWED;
      }
      place[LATEST] = followed[LATEST] ? 0 : NOT_FOLLOWED;
      save(name, place, Duration.ZERO);
      Cursor cursor = cursorAt.apply(place);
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
      placesAreLost = false;
      for (String name : places.keySet().stream().filter(gone).toList()) {
        places.remove(name);
        buffer.putSealed(MAP, name, null, SOON);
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
      return placesAreLost
          ? 0
          : places.values().stream().mapToLong(place -> place[stream]).min().orElse(NOT_FOLLOWED);
    }
  }

  /** Moves every sink past entries that are gone. Returns how many some sink still lacked. */
  long skip(Lane lane, EntryLog.Span gone) {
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
    buffer.putSealed(MAP, name, place[0] + " " + place[1] + " " + inLatest, delay);
  }
}
