package io.dormouse.gateway.kura.host;

import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.sink.RefusedException;
import io.dormouse.gateway.sink.Sink;
import io.dormouse.radio.time.Backoff;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Publishes telemetry and alerts through one of Kura's cloud publishers, a message for each entry.
 * Kura only queues a message, by default in memory, so an entry is acknowledged when Kura confirms
 * its delivery.
 */
final class CloudSink implements Sink {
  /**
   * How many messages may wait in Kura. It has nine in flight at most and sends one a second unless
   * told otherwise, so more would only delay alerts and be sent twice after a restart.
   */
  static final int WINDOW = 10;

  private static final Set<Entry.Kind> KINDS =
      Set.of(Entry.Kind.READING, Entry.Kind.NODE_REPORT, Entry.Kind.ALERT);

  private final Registry registry;
  private final String filter;
  private final String gatewayId;
  private final Supplier<Duration> uptime;

  /** For each entry from the oldest unacknowledged one on, whether it is done with. */
  private final Deque<BooleanSupplier> sent = new ArrayDeque<>();

  private @Nullable Deliveries deliveries;
  private volatile @Nullable Publisher publisher;
  private boolean closed;

  CloudSink(Registry registry, String filter, String gatewayId, Supplier<Duration> uptime) {
    this.registry = registry;
    this.filter = filter;
    this.gatewayId = gatewayId;
    this.uptime = uptime;
  }

  @Override
  public boolean accepts(Entry.Kind kind) {
    return KINDS.contains(kind);
  }

  /** Asking Kura again costs no traffic. */
  @Override
  public Pace pace() {
    return new Pace(
        1,
        Duration.ZERO,
        new Backoff(Duration.ofMillis(500), Duration.ofSeconds(5)),
        Pace.ONE_BY_ONE.patienceForClock());
  }

  @Override
  public boolean connect() throws IOException {
    if (deliveries != null && publisher != null && publisher.isCurrent()) {
      return false;
    }
    sent.clear();
    deliveries = null;
    deliveries = new Deliveries(replacePublisher(), uptime);
    return true;
  }

  @Override
  public void send(List<Entry> entries) throws IOException, InterruptedException {
    try {
      for (Entry entry : entries) {
        while (unacknowledged() >= WINDOW) {
          current().awaitNews();
        }
        sent.add(current().start(entry));
      }
    } catch (RefusedException e) {
      // The entry is set aside, and those before it are not offered again.
      throw e;
    } catch (IOException e) {
      throw startOver(e);
    }
  }

  @Override
  public int unacknowledged() throws IOException {
    try {
      current().review();
    } catch (IOException e) {
      throw startOver(e);
    }
    while (!sent.isEmpty() && sent.element().getAsBoolean()) {
      sent.remove();
    }
    return sent.size();
  }

  /** Whether the last message was one that Kura will never confirm. For any thread. */
  boolean isUnconfirmable() {
    Publisher last = publisher;
    return last != null && last.isUnconfirmable();
  }

  @Override
  public synchronized void close() {
    closed = true;
    releasePublisher();
  }

  private Deliveries current() throws IOException {
    if (deliveries == null || publisher == null || !publisher.isCurrent()) {
      throw new IOException("Kura's cloud publisher " + filter + " has gone");
    }
    return deliveries;
  }

  /** After a failure, all that is unacknowledged is offered again. */
  private IOException startOver(IOException failure) {
    sent.clear();
    return failure;
  }

  private synchronized Publisher replacePublisher() throws IOException {
    releasePublisher();
    if (closed) {
      throw new IOException("the gateway is stopping");
    }
    Publisher next = new Publisher(registry, filter, gatewayId);
    publisher = next;
    return next;
  }

  private void releasePublisher() {
    Publisher old = publisher;
    publisher = null;
    if (old != null) {
      old.close();
    }
  }
}
