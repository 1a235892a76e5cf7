package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.settings.JournalSettings;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Scheduler;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The one durable record, in a SQLite file. The loop appends to it, a thread of its own commits,
 * each sink reads it through a {@link Cursor}, and the API asks its {@link History}. What one task
 * of the loop records reaches the disk whole or not at all.
 */
public final class Journal implements Recorder, AutoCloseable {
  private final Database database;
  private final WriteBuffer buffer;
  private final StampCorrections steps;
  private final LatestStates latest;
  private final SinkPlaces places;
  private final GrowthRate growth;
  private final TaskRecorder recorder;
  private final EntryReader reader;
  private final History history;
  private final Housekeeper housekeeper;
  private final JournalWriter writer;
  private final Thread thread;

  private Journal(Database database, JournalSettings settings, Scheduler loop, Threads threads) {
    this.database = database;
    Sql sql = database.writer();
    StateTable state = new StateTable(sql);
    boolean afterDamage = database.loss() != null;
    Map<String, long[]> saved = SinkPlaces.parse(state.load(SinkPlaces.MAP));
    buffer = new WriteBuffer(settings, lane -> nextNumber(sql, lane, saved.values()));
    NameTable names =
        new NameTable(state.load(NameTable.MAP), (id, name) -> buffer.put(NameTable.MAP, id, name));
    if (afterDamage) {
      names.skipLostNumbers();
    }
    ValueCodec codec = new ValueCodec(names);
    steps = new StampCorrections(loop, state.load(StateTable.NOTES), buffer);
    latest = new LatestStates(buffer, codec);
    places = new SinkPlaces(buffer, latest, saved, afterDamage);
    growth = new GrowthRate(loop);
    recorder =
        new TaskRecorder(buffer, database, latest, codec, steps.clock(), loop, this::taskEnded);
    for (String node : state.load(LatestStates.FORGOTTEN).keySet()) {
      recorder.add(
          new Entry(
              Entry.Kind.NODE_STATE, loop.now(), NodeId.parse(node), Map.of(), Map.of(), false));
    }
    recorder.seal(true);
    reader = new EntryReader(buffer, database, steps, codec, loop);
    history = new History(buffer, database, steps, codec);
    housekeeper = new Housekeeper(database, buffer, places, steps, codec, loop, settings);
    writer = new JournalWriter(database, buffer, housekeeper);
    thread = threads.start("journal", writer);
  }

  /**
   * Opens the journal of a data directory, and makes both where they are missing.
   *
   * @throws JournalException if another gateway has it, or a newer version wrote it
   */
  public static Journal open(Path dataDirectory, JournalSettings settings, Scheduler loop) {
    return open(dataDirectory, settings, loop, new Threads());
  }

  /** The same, with the owner of a gateway's threads. */
  @Internal
  public static Journal open(
      Path dataDirectory, JournalSettings settings, Scheduler loop, Threads threads) {
    Database database = Database.lock(dataDirectory);
    try {
      return database.open(() -> new Journal(database, settings, loop, threads));
    } catch (RuntimeException e) {
      database.close();
      throw e;
    }
  }

  @Override
  public void append(Entry entry) {
    recorder.append(entry);
  }

  @Override
  public DurableMap state(String name) {
    return recorder.state(name);
  }

  @Internal
  @Override
  public WallClock clock(Scheduler scheduler) {
    return steps.clock();
  }

  public History history() {
    return history;
  }

  /**
   * Reads on from where the last cursor of this name stopped. A new name starts at the present.
   *
   * @param patienceForClock for how long after the start entries are kept back from this sink while
   *     the wall clock is unset
   */
  public Cursor cursor(String name, Predicate<Entry.Kind> wanted, Duration patienceForClock) {
    return places.open(
        name,
        wanted,
        place ->
            new Cursor(
                name, place, wanted, patienceForClock, buffer, places, latest, reader, steps));
  }

  /** Stops keeping entries for the sinks, by name, that will not come back. */
  public void forgetCursors(Predicate<String> gone) {
    places.forget(gone);
  }

  /** For any thread. */
  public JournalVitals vitals() {
    String problem =
        Stream.of(writer.failure(), housekeeper.shortage(), database.loss())
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
    return new JournalVitals(
        housekeeper.bytes(),
        housekeeper.budget().limitBytes(),
        growth.timeFor(housekeeper.roomForBacklog()),
        housekeeper.dropped(),
        steps.clock().isWrong(),
        problem);
  }

  public void update(JournalSettings settings) {
    buffer.update(settings);
    housekeeper.update(settings);
  }

  /** Waits until all that was recorded is on disk. Returns false if the disk takes no writes. */
  public boolean flush() {
    return recorder.flush();
  }

  /** Commits what is left. Stop the loop and the sinks first. */
  @Override
  public void close() {
    steps.close();
    recorder.seal(true);
    buffer.close();
    try {
      thread.join();
      database.close();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void taskEnded(long bytes) {
    growth.add(bytes);
    places.wakeSinks();
  }

  /** A sink may be ahead of the log, when entries were sent that the disk never took. */
  private static long nextNumber(Sql sql, Lane lane, Collection<long[]> places) {
    long acknowledged =
        places.stream()
            .mapToLong(place -> place[lane.ordinal()])
            .filter(number -> number != SinkPlaces.NOT_FOLLOWED)
            .max()
            .orElse(0);
    return Math.max(
        acknowledged,
        Math.max(new EntryLog(sql, lane).end(), new HistorySegments(sql).filed(lane)));
  }
}
