package io.dormouse.gateway.sink;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.settings.MqttSettings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.sink.UnclearRefusalException.Proof;
import io.dormouse.radio.time.Backoff;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.jspecify.annotations.Nullable;

/**
 * Publishes entries under the gateway's topics. It sends ahead, so no message waits for a round
 * trip.
 *
 * <p>An MQTT 3.1.1 broker can refuse a message only by hanging up, and does not say which one it
 * meant. So an entry that two lost connections have left unanswered is sent on its own.
 */
final class MqttSink implements Sink {
  private static final int BATCH = 250;
  private static final int WINDOW = 1000;
  private static final int SUSPECT_AFTER_LOSSES = 2;

  /**
   * A suspect goes out after up to so many round trips that must succeed. Their number is random,
   * so that no link which drops now and then, in whatever pattern, can keep in step with them.
   */
  private static final int MOST_PROBES = 64;

  /** Few, as each costs a connection. A bad link matches them with odds of 1 in 16 million. */
  private static final int REFUSALS = 4;

  /** For how long a state that was set aside stands for its later versions. */
  private static final Duration STATE_BAN = Duration.ofHours(1);

  private final MqttConnection connection;
  private final String root;
  private final @Nullable HomeAssistant homeAssistant;
  private final EntryJson json = new EntryJson();
  private final Deque<Request> inFlight = new ArrayDeque<>();

  /** How many lost connections have left each entry unanswered, by {@link #identity}. */
  private final Map<String, Integer> losses = new BoundedMap<>(4 * WINDOW);

  private final Map<String, Ban> bannedStates = new BoundedMap<>(4 * WINDOW);
  private @Nullable MqttSession session;
  private @Nullable MqttSession restatedTo;
  private long answeredAtNanos;

  /** The entry is null for what is only sent along with one. */
  private record Request(IMqttToken token, @Nullable Entry entry, boolean discovery) {
    Request(IMqttToken token, @Nullable Entry entry) {
      this(token, entry, false);
    }

    boolean isUnanswered() {
      return !token.isComplete() || token.getException() != null;
    }
  }

  private record Ban(int bytes, long sinceNanos) {
    boolean covers(byte[] payload) {
      return payload.length >= bytes && System.nanoTime() - sinceNanos < STATE_BAN.toNanos();
    }
  }

  MqttSink(MqttConnection connection, MqttSettings settings, String gateway) {
    homeAssistant =
        settings.homeAssistant()
            ? new HomeAssistant(connection, settings.homeAssistantPrefix(), gateway)
            : null;
    this.connection = connection;
    this.root = MqttConnection.root(gateway);
  }

  static boolean isRetained(Entry entry) {
    return entry.kind() == Entry.Kind.NODE_STATE || entry.kind() == Entry.Kind.FLEET_STATUS;
  }

  @Override
  public boolean accepts(Entry.Kind kind) {
    return true;
  }

  /** The connection does the backing off, and asking it how it is costs nothing. */
  @Override
  public Pace pace() {
    return new Pace(
        BATCH,
        Duration.ZERO,
        new Backoff(Duration.ofMillis(50), Duration.ofMillis(500)),
        Pace.ONE_BY_ONE.patienceForClock());
  }

  @Override
  public boolean connect() throws IOException, InterruptedException {
    MqttSession live = connection.session();
    if (!live.equals(session)) {
      countLoss();
      session = live;
    }
    // A Home Assistant that has just started needs the states again, as a new broker does.
    boolean newListener = homeAssistant != null && homeAssistant.hasRestarted();
    if (live.equals(restatedTo) && !newListener) {
      return false;
    }
    if (homeAssistant != null) {
      homeAssistant.startOver();
    }
    restatedTo = live;
    inFlight.clear();
    return true;
  }

  @Override
  public void send(List<Entry> entries) throws IOException, InterruptedException {
    try {
      if (losses.isEmpty() || entries.stream().noneMatch(this::isSuspect)) {
        awaitAtMost(WINDOW - entries.size());
        for (Entry entry : entries) {
          describe(entry);
          publish(entry);
        }
      } else if (entries.size() == 1) {
        sendAlone(entries.get(0));
      } else {
        throw new UnclearRefusalException("a suspect must be sent on its own", new Proof(0, 0));
      }
    } catch (MqttException e) {
      throw giveUp(new IOException(e));
    }
  }

  @Override
  public int unacknowledged() throws IOException {
    long now = System.nanoTime();
    while (!inFlight.isEmpty()) {
      IMqttToken token = inFlight.element().token();
      boolean complete = token.isComplete();
      if (token.getException() != null) {
        throw giveUp(new IOException(token.getException()));
      }
      if (!complete) {
        break;
      }
      Entry entry = inFlight.remove().entry();
      if (entry != null && !losses.isEmpty()) {
        losses.remove(identity(entry));
      }
      answeredAtNanos = now;
    }
    if (inFlight.isEmpty()) {
      answeredAtNanos = now;
    } else if (now - answeredAtNanos > requireNonNull(session).timeout().toNanos()) {
      inFlight.clear();
      throw giveUp(new IOException("the broker has stopped answering"));
    }
    return inFlight.size();
  }

  @Override
  public void close() {
    if (homeAssistant != null) {
      homeAssistant.close();
    }
  }

  private void sendAlone(Entry entry) throws IOException, MqttException, InterruptedException {
    MqttSession live = requireNonNull(session);
    awaitAtMost(0);
    if (losses.getOrDefault(identity(entry), 0) > SUSPECT_AFTER_LOSSES) {
      for (int i = ThreadLocalRandom.current().nextInt(MOST_PROBES); i >= 0; i--) {
        // Leaving a topic that it never joined changes nothing, and must be answered.
        inFlight.add(new Request(live.unsubscribe(root + "probe"), null));
        awaitAtMost(0);
      }
    }
    live.expectLoss(true);
    int bytes = publish(entry);
    try {
      awaitAtMost(0);
      live.expectLoss(false);
    } catch (IOException e) {
      if (!(e.getCause() instanceof MqttException cause
          && cause.getReasonCode() == MqttException.REASON_CODE_CONNECTION_LOST)) {
        throw e;
      }
      session = connection.sessionAfter(live);
      throw new UnclearRefusalException(
          "the broker hangs up on a message of %d bytes to %s; check its size limit and access list"
              .formatted(bytes, topic(entry)),
          new Proof(1, REFUSALS, false, () -> ban(entry, bytes)));
    }
  }

  /** Returns the payload's size. */
  private int publish(Entry entry) throws IOException, MqttException {
    boolean retained = isRetained(entry);
    // An empty retained message clears the topic.
    byte[] payload = retained && entry.fields().isEmpty() ? new byte[0] : json.of(entry, Map.of());
    String topic = topic(entry);
    Ban ban = bannedStates.get(topic);
    if (ban == null || !ban.covers(payload)) {
      inFlight.add(new Request(requireNonNull(session).publish(topic, payload, retained), entry));
    } else if (!inFlight.isEmpty()) {
      // It must count as unanswered for as long as anything before it does.
      inFlight.add(new Request(inFlight.getLast().token(), null));
    }
    return payload.length;
  }

  /** A state changes every few seconds, and each version would cost several connections. */
  private void ban(Entry entry, int bytes) {
    losses.remove(identity(entry));
    if (isRetained(entry)) {
      bannedStates.put(topic(entry), new Ban(bytes, System.nanoTime()));
    }
  }

  private void awaitAtMost(int unanswered) throws IOException, InterruptedException {
    while (unacknowledged() > unanswered) {
      Thread.sleep(1);
    }
  }

  private boolean isSuspect(Entry entry) {
    return losses.getOrDefault(identity(entry), 0) >= SUSPECT_AFTER_LOSSES;
  }

  /** All versions of a state count as one entry. */
  private String identity(Entry entry) {
    return isRetained(entry) ? topic(entry) : EntryJson.id(entry);
  }

  private void countLoss() {
    if (homeAssistant != null
        && inFlight.stream().anyMatch(each -> each.discovery() && each.isUnanswered())) {
      homeAssistant.onLostWithConnection();
    }
    inFlight.stream()
        .filter(Request::isUnanswered)
        .map(Request::entry)
        .filter(Objects::nonNull)
        .map(this::identity)
        .distinct()
        .forEach(identity -> losses.merge(identity, 1, Integer::sum));
    inFlight.clear();
  }

  /** These count as unacknowledged too, which only holds the cursor back a little longer. */
  private void describe(Entry entry) throws MqttException {
    if (homeAssistant != null) {
      for (Map.Entry<String, byte[]> message : homeAssistant.describe(entry).entrySet()) {
        IMqttToken token =
            requireNonNull(session).publish(message.getKey(), message.getValue(), true);
        inFlight.add(new Request(token, null, true));
      }
    }
  }

  private IOException giveUp(IOException cause) {
    requireNonNull(session).abandon(cause);
    countLoss();
    return cause;
  }

  private String topic(Entry entry) {
    String subject = entry.node() == null ? root : root + "node/" + entry.node() + "/";
    return switch (entry.kind()) {
      case READING -> subject + "reading";
      case NODE_REPORT -> subject + "report";
      case DECISION -> subject + "decision";
      case NODE_STATE -> subject + "state";
      case ALERT -> root + "alert";
      case AUDIT -> root + "audit";
      case GATEWAY_HEALTH -> root + "health";
      case FLEET_STATUS -> root + "fleet";
    };
  }
}
