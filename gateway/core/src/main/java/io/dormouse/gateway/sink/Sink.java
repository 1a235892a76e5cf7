package io.dormouse.gateway.sink;

import io.dormouse.gateway.journal.Entry;
import io.dormouse.radio.time.Backoff;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/**
 * Somewhere that entries go. One thread calls it, so its methods may block. Whatever it has not
 * acknowledged is sent again, also after a restart.
 */
public interface Sink extends AutoCloseable {
  /** The {@code entry_id} by which a receiver knows an entry that is sent again. */
  static String idOf(Entry entry) {
    return EntryJson.id(entry);
  }

  boolean accepts(Entry.Kind kind);

  /**
   * Sends entries. Returning acknowledges them, unless {@link #unacknowledged} says otherwise.
   *
   * @throws RefusedException if some of them will never be taken; any other exception means later
   */
  void send(List<Entry> entries) throws IOException, InterruptedException;

  /** For a sink that sends ahead: how many of the entries last sent still await their answer. */
  default int unacknowledged() throws IOException {
    return 0;
  }

  /**
   * Makes sure of the connection, before each batch and now and then while there is none.
   *
   * @return whether the connection is a new one, to which the latest states must be sent again
   */
  default boolean connect() throws IOException, InterruptedException {
    return false;
  }

  default Pace pace() {
    return Pace.ONE_BY_ONE;
  }

  /** Called from another thread, to end a call that is waiting. */
  @Override
  default void close() {}

  /**
   * How a sink likes to be fed.
   *
   * @param batch the most entries in one call
   * @param linger how long entries that are not urgent may wait for a batch to fill
   * @param patienceForClock for how long after the start entries wait for the wall clock to be set
   */
  record Pace(int batch, Duration linger, Backoff retry, Duration patienceForClock) {
    public static final Pace ONE_BY_ONE =
        new Pace(
            1,
            Duration.ZERO,
            new Backoff(Duration.ofMillis(500), Duration.ofMinutes(1)),
            Duration.ofMinutes(10));
  }
}
