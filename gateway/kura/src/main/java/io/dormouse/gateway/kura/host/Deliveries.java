package io.dormouse.gateway.kura.host;

import io.dormouse.analytics.model.Durations;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.sink.RefusedException;
import io.dormouse.radio.time.Backoff;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Follows the messages that one publisher has queued, and repeats those that Kura has lost.
 *
 * <p>Kura never says that it has dropped a message, and a lost one looks like one that waits for
 * the uplink. But it sends in order, so a message that a later one has overtaken is lost, or its
 * confirmation is. While nothing at all is confirmed, only the oldest is repeated, and ever more
 * rarely, so that an outage does not fill Kura's store.
 *
 * <p>One thread does all this, so a confirmation that comes before its id is known simply waits.
 */
final class Deliveries {
  /** Kura confirms from a pool of threads, which can swap two confirmations. */
  private static final Duration REORDERING = Duration.ofSeconds(2);

  private static final Duration STALLED_AFTER = Duration.ofMinutes(1);
  private static final Backoff PROBES = new Backoff(STALLED_AFTER, Duration.ofHours(1));
  private static final Duration GLANCE = Duration.ofMillis(200);

  /** Enough for all that can be offered again after a failure. */
  private static final int REMEMBERED = 4 * CloudSink.WINDOW;

  private final Publisher publisher;
  private final Supplier<Duration> uptime;
  private final List<Message> recent = new ArrayList<>();
  private final Map<String, Copy> queuedById = new HashMap<>();
  private long copies;
  private long newestConfirmed;
  private int probes;
  private Duration quietSince = Duration.ZERO;
  private Duration nextProbe = Duration.ZERO;

  private static final class Message {
    final Entry entry;
    long newestCopy;
    @Nullable Duration overtakenAt;
    boolean done;

    Message(Entry entry) {
      this.entry = entry;
    }
  }

  /** One publication of a message. They are numbered in the order in which Kura got them. */
  private record Copy(Message message, long number) {}

  Deliveries(Publisher publisher, Supplier<Duration> uptime) {
    this.publisher = publisher;
    this.uptime = uptime;
  }

  /** Publishes an entry unless Kura has it already. The answer turns true on its delivery. */
  BooleanSupplier start(Entry entry) throws IOException {
    Message known =
        recent.stream().filter(each -> each.entry.equals(entry)).findFirst().orElse(null);
    Message message = known == null ? publishNew(entry) : known;
    return () -> message.done;
  }

  /** Waits a moment for a confirmation. */
  void awaitNews() throws InterruptedException {
    confirm(publisher.awaitConfirmation(GLANCE));
  }

  /**
   * Takes in the confirmations, and repeats what seems lost.
   *
   * @throws IOException while Kura delivers nothing
   */
  void review() throws IOException {
    takeConfirmations();
    List<Message> open = open();
    Duration now = uptime.get();
    if (open.isEmpty()) {
      return;
    }
    for (Message message : open) {
      if (message.overtakenAt == null && message.newestCopy < newestConfirmed) {
        message.overtakenAt = now;
      }
      if (message.overtakenAt != null
          && now.minus(message.overtakenAt).compareTo(REORDERING) >= 0) {
        repeat(message);
      }
    }
    if (now.compareTo(nextProbe) >= 0) {
      repeat(open.get(0));
      probes++;
      putOffProbe();
    }
    if (now.minus(quietSince).compareTo(STALLED_AFTER) >= 0) {
      throw new IOException(
          "Kura has confirmed no message for over %s; is its cloud connection up?"
              .formatted(Durations.describe(STALLED_AFTER)));
    }
  }

  private Message publishNew(Entry entry) throws IOException {
    if (open().isEmpty()) {
      probes = 0;
      restartQuiet();
    }
    Message message = new Message(entry);
    publish(message);
    recent.add(message);
    if (recent.size() > REMEMBERED) {
      recent.stream().filter(each -> each.done).findFirst().ifPresent(recent::remove);
    }
    return message;
  }

  private void repeat(Message message) throws IOException {
    try {
      publish(message);
    } catch (RefusedException e) {
      // Only the entry that is being offered can be set aside, so this one must be offered anew.
      recent.remove(message);
      queuedById.values().removeIf(copy -> copy.message() == message);
      throw new IOException(e.getMessage(), e);
    }
  }

  private void publish(Message message) throws IOException {
    // A new store counts from 1 again, so no earlier confirmation may meet the coming id.
    takeConfirmations();
    Optional<String> id = publisher.publish(message.entry);
    message.newestCopy = ++copies;
    message.overtakenAt = null;
    if (id.isEmpty() || message.done) {
      finish(message);
    } else {
      queuedById.put(id.get(), new Copy(message, copies));
    }
  }

  private void takeConfirmations() {
    for (String id = publisher.nextConfirmation(); id != null; id = publisher.nextConfirmation()) {
      confirm(id);
    }
  }

  private void confirm(@Nullable String id) {
    Copy copy = queuedById.get(id);
    if (copy != null) {
      newestConfirmed = Math.max(newestConfirmed, copy.number());
      finish(copy.message());
      restartQuiet();
    }
  }

  private void finish(Message message) {
    message.done = true;
    queuedById.values().removeIf(copy -> copy.message() == message);
  }

  private void restartQuiet() {
    quietSince = uptime.get();
    putOffProbe();
  }

  /** The wait stays long until Kura has caught up, lest repeats use up a low rate limit. */
  private void putOffProbe() {
    nextProbe = uptime.get().plus(PROBES.after(probes + 1));
  }

  private List<Message> open() {
    return recent.stream().filter(message -> !message.done).toList();
  }
}
