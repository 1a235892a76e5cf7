package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.settings.JournalSettings;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Scheduler;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.function.Predicate;

/**
 * The one durable record, in a SQLite file. The loop appends to it, a thread of its own commits,
 * each sink reads it through a {@link Cursor}, and the API asks its {@link History}. What one task
 * of the loop records reaches the disk whole or not at all.
 */
public final class Journal implements Recorder, AutoCloseable {
  private final Outbox outbox;
  private final Intake intake;
  private final Housekeeper housekeeper;
  private final Writer writer;
  private final Thread thread;

  private Journal(Database database, Sql sql, JournalSettings settings, Scheduler loop) {
    Recent.replay(Recent.read(database.file()), sql);
    StateTable state = new StateTable(sql);
    state.fold();
    Map<String, String> notes = state.load(Housekeeper.NOTES);
    Map<String, long[]> places = Outbox.parse(state.load(Outbox.PLACES));
    Names names = Names.load(sql);
    Buffer buffer = new Buffer(settings, lane -> nextNumber(sql, lane, places.values()));
    ClockSteps steps =
        new ClockSteps(
            loop, notes, (key, value) -> buffer.put(Housekeeper.NOTES, key, value), buffer::end);
    outbox = new Outbox(buffer, steps, database, new Values(names), loop, places);
    intake = new Intake(outbox);
    for (String node : state.load(Latest.FORGOTTEN).keySet()) {
      intake.add(
          new Entry(
              Entry.Kind.NODE_STATE, loop.now(), NodeId.parse(node), Map.of(), Map.of(), false));
    }
    intake.seal(true);
    housekeeper =
        new Housekeeper(
            outbox, settings, Long.parseLong(notes.getOrDefault(Housekeeper.DROPPED, "0")));
    writer = new Writer(outbox, names, housekeeper);
    thread = new Thread(writer, "dormouse-journal");
  }

  /**
   * Opens the journal of a data directory, and makes both where they are missing.
   *
   * @throws JournalException if another gateway has it, or a newer version wrote it
   */
  public static Journal open(Path dataDirectory, JournalSettings settings, Scheduler loop) {
    Database database = Database.lock(dataDirectory);
    try {
      Journal journal = database.open(sql -> new Journal(database, sql, settings, loop));
      journal.thread.start();
      return journal;
    } catch (RuntimeException e) {
      database.close();
      throw e;
    }
  }

  @Override
  public void append(Entry entry) {
    intake.append(entry);
  }

  @Override
  public DurableMap state(String name) {
    return intake.state(name);
  }

  @Internal
  @Override
  public WallClock clock(Scheduler scheduler) {
    return outbox.steps.clock();
  }

  public History history() {
    return new History(outbox);
  }

  /**
   * Reads on from where the last cursor of this name stopped. A new name starts at the present.
   *
   * @param patienceForClock for how long after the start entries are kept back from this sink while
   *     the wall clock is unset
   */
  public Cursor cursor(String name, Predicate<Entry.Kind> wanted, Duration patienceForClock) {
    return outbox.open(name, wanted, patienceForClock);
  }

  /** Stops keeping entries for the sinks, by name, that will not come back. */
  public void forgetCursors(Predicate<String> gone) {
    outbox.forget(gone);
  }

  /** For any thread. */
  public JournalVitals vitals() {
    return housekeeper.vitals(writer.failure());
  }

  public void update(JournalSettings settings) {
    outbox.buffer.update(settings);
    housekeeper.update(settings);
  }

  /** Waits until all that was recorded is on disk. Returns false if the disk takes no writes. */
  public boolean flush() {
    try {
      return outbox.buffer.awaitOnDisk(intake.sealAfterTask());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  /** Commits what is left. Stop the loop and the sinks first. */
  @Override
  public void close() {
    intake.seal(true);
    outbox.buffer.close();
    try {
      thread.join();
      outbox.database.close();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** A sink may be ahead of the log, when entries were sent that the disk never took. */
  private static long nextNumber(Sql sql, Lane lane, Collection<long[]> places) {
    long acknowledged =
        places.stream()
            .mapToLong(place -> place[lane.ordinal()])
            .filter(number -> number != Outbox.NOT_FOLLOWED)
            .max()
            .orElse(0);
    return Math.max(acknowledged, Math.max(new Log(sql, lane).end(), new Archive(sql).filed(lane)));
  }
}
