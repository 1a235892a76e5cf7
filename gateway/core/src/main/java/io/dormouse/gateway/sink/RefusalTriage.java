package io.dormouse.gateway.sink;

import static java.util.Collections.newSetFromMap;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.journal.Cursor;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.sink.UnclearRefusalException.Proof;
import java.io.IOException;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Hands batches to a sink, and tells an entry that its server will never take from an outage.
 *
 * <p>A status or a wording cannot tell them apart, but behaviour can. A refused batch is halved
 * until one entry is left. That suspect is set aside only if the server takes later entries, the
 * witnesses, and goes on refusing the suspect afterwards. If it takes the suspect once, the trouble
 * has passed. If it takes no witness, this is an outage, and everything stays in the journal.
 */
final class RefusalTriage {
  private static final int REMEMBERED = 10_000;
  private static final int LOOK_AHEAD = 5000;

  private final String name;
  private final Sink sink;
  private final Cursor cursor;
  private final SetAsideFile setAside;

  /** Entries that were delivered out of turn or set aside, and that a rewind brings up again. */
  private final Set<Key> settled = newSetFromMap(new BoundedMap<>(REMEMBERED));

  private final Set<Key> refusedWitnesses = newSetFromMap(new BoundedMap<>(REMEMBERED));
  private List<Entry> batch = List.of();
  private @Nullable List<Entry> ahead;

  // The evidence outlasts a batch, since a webhook's next witness may be hours away.
  private @Nullable Key suspect;
  private int witnesses;
  private int refusals;

  private record Key(Entry.Kind kind, @Nullable NodeId node, Instant time) {
    Key(Entry entry) {
      this(entry.kind(), entry.node(), entry.time());
    }
  }

  RefusalTriage(String name, Sink sink, Cursor cursor, SetAsideFile setAside) {
    this.name = name;
    this.sink = sink;
    this.cursor = cursor;
    this.setAside = setAside;
  }

  /**
   * Sends or sets aside each entry, or else throws, after which the cursor must be rewound.
   *
   * @return how many of the entries the sink has taken, and may yet have to acknowledge
   */
  int deliver(List<Entry> entries) throws IOException, InterruptedException {
    batch = entries;
    try {
      int sent = send(entries);
      if (ahead != null) {
        awaitAnswers();
        cursor.rewind();
      }
      return sent;
    } catch (IOException e) {
      // Evidence counts only if no outage has come between. Being told to slow down is none.
      if (!(e instanceof UnclearRefusalException
          || (e instanceof HttpStatusException status && status.answer().status() == 429))) {
        suspect = null;
      }
      throw e;
    } finally {
      batch = List.of();
      ahead = null;
    }
  }

  private int send(List<Entry> part) throws IOException, InterruptedException {
    List<Entry> entries = unsettled(part);
    while (!entries.isEmpty()) {
      try {
        sink.send(entries);
        suspect = null;
        return entries.size();
      } catch (RefusedException e) {
        return entries.size() == 1 || e.isOfWholeBatch() ? setAside(entries, e) : split(entries);
      } catch (UnclearRefusalException e) {
        if (entries.size() > 1 && !e.proof().ofEach()) {
          if (e.proof().witnesses() > 0) {
            requireWitness(List.of(), e);
          }
          return split(entries);
        }
        if (isProved(entries, e)) {
          e.proof().whenProved().run();
          return setAside(entries, e);
        }
      }
    }
    return 0;
  }

  /** By kind first, since a server that refuses one entry often refuses all of its kind. */
  private int split(List<Entry> entries) throws IOException, InterruptedException {
    Collection<List<Entry>> kinds = byKind(entries);
    int half = entries.size() / 2;
    int sent = 0;
    for (List<Entry> part :
        kinds.size() > 1
            ? kinds
            : List.of(entries.subList(0, half), entries.subList(half, entries.size()))) {
      sent += send(part);
    }
    return sent;
  }

  /** Adds one refusal to the evidence, and then a witness if that is what it lacks. */
  private boolean isProved(List<Entry> suspects, UnclearRefusalException refusal)
      throws IOException, InterruptedException {
    Proof proof = refusal.proof();
    Key key = new Key(suspects.get(0));
    if (!key.equals(suspect) || proof.equals(Proof.IMPOSSIBLE)) {
      suspect = key;
      witnesses = 0;
      refusals = 0;
    }
    boolean refusedEnough = ++refusals >= proof.refusals();
    if (witnesses >= proof.witnesses()) {
      return refusedEnough;
    }
    if (refusedEnough || witnesses == 0) {
      requireWitness(suspects, refusal);
      refusals = 0;
    }
    return false;
  }

  /** Returns once the server has taken a later entry. It may be taking only what is old. */
  private void requireWitness(List<Entry> suspects, UnclearRefusalException refusal)
      throws IOException, InterruptedException {
    int after = suspects.isEmpty() ? 0 : batch.indexOf(suspects.get(suspects.size() - 1)) + 1;
    if (!takesOneOf(batch.subList(after, batch.size())) && !takesOneOf(ahead())) {
      throw refusal;
    }
  }

  /** Tries only a few, so as to spare a server that is down, and other ones the next time. */
  private boolean takesOneOf(List<Entry> entries) throws IOException, InterruptedException {
    for (List<Entry> kind : byKind(unsettled(entries))) {
      Entry any = kind.get(ThreadLocalRandom.current().nextInt(kind.size()));
      Entry first =
          kind.stream()
              .filter(entry -> !refusedWitnesses.contains(new Key(entry)))
              .findFirst()
              .orElse(any);
      if (takes(first) || (!any.equals(first) && takes(any))) {
        return true;
      }
    }
    return false;
  }

  private boolean takes(Entry witness) throws IOException, InterruptedException {
    try {
      sink.send(List.of(witness));
    } catch (RefusedException | UnclearRefusalException e) {
      if (refusedWitnesses.add(new Key(witness))) {
        witnesses = 0;
      }
      return false;
    }
    awaitAnswers();
    settle(witness);
    if (!refusedWitnesses.remove(new Key(witness))) {
      witnesses++;
    }
    return true;
  }

  /** A batch of each of the journal's three streams, at most. */
  private List<Entry> ahead() {
    if (ahead == null) {
      ahead =
          Stream.generate(() -> Optional.ofNullable(cursor.next(LOOK_AHEAD)))
              .limit(3)
              .flatMap(Optional::stream)
              .flatMap(next -> next.entries().stream())
              .toList();
    }
    return ahead;
  }

  private void awaitAnswers() throws IOException, InterruptedException {
    while (sink.unacknowledged() > 0) {
      Thread.sleep(1);
    }
  }

  private int setAside(List<Entry> entries, IOException refusal) {
    setAside.add(name, entries, String.valueOf(refusal.getMessage()));
    entries.forEach(this::settle);
    suspect = null;
    return 0;
  }

  /** A latest state is never settled, since each new connection needs it again. */
  private void settle(Entry entry) {
    if (!MqttSink.isRetained(entry)) {
      settled.add(new Key(entry));
    }
  }

  private List<Entry> unsettled(List<Entry> entries) {
    return settled.isEmpty()
        ? entries
        : entries.stream().filter(entry -> !settled.contains(new Key(entry))).toList();
  }

  private static Collection<List<Entry>> byKind(List<Entry> entries) {
    return entries.stream()
        .collect(Collectors.groupingBy(Entry::kind, LinkedHashMap::new, Collectors.toList()))
        .values();
  }
}
