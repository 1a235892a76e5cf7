package io.dormouse.gateway.sink;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.settings.MqttSettings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.radio.time.Backoff;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.jspecify.annotations.Nullable;

/**
 * Publishes entries under the gateway's topics. It sends ahead, so no message waits for a round
 * trip.
 */
final class MqttSink implements Sink {
  private static final int BATCH = 250;
  private static final int WINDOW = 1000;

  private final MqttConnection connection;
  private final String root;
  private final @Nullable HomeAssistant homeAssistant;
  private final Payloads payloads = new Payloads();
  private final Deque<IMqttToken> inFlight = new ArrayDeque<>();
  private @Nullable MqttSession session;
  private long answeredAtNanos;

  MqttSink(MqttConnection connection, MqttSettings settings, String gateway) {
    homeAssistant =
        settings.homeAssistant()
            ? new HomeAssistant(connection, settings.homeAssistantPrefix(), gateway)
            : null;
    this.connection = connection;
    this.root = MqttConnection.root(gateway);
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
    // A Home Assistant that has just started needs the states again, as a new broker does.
    boolean newListener = homeAssistant != null && homeAssistant.hasRestarted();
    if (live.equals(session) && !newListener) {
      return false;
    }
    if (homeAssistant != null) {
      homeAssistant.startOver();
    }
    session = live;
    inFlight.clear();
    return true;
  }

  @Override
  public void send(List<Entry> entries) throws IOException, InterruptedException {
    while (unacknowledged() + entries.size() > WINDOW) {
      Thread.sleep(2);
    }
    try {
      for (Entry entry : entries) {
        describe(entry);
        boolean retained =
            entry.kind() == Entry.Kind.NODE_STATE || entry.kind() == Entry.Kind.FLEET_STATUS;
        // An empty retained message clears the topic.
        byte[] payload =
            retained && entry.fields().isEmpty() ? new byte[0] : payloads.json(entry, Map.of());
        inFlight.add(requireNonNull(session).publish(topic(entry), payload, retained));
      }
    } catch (MqttException e) {
      throw giveUp(new IOException(e));
    }
  }

  @Override
  public int unacknowledged() throws IOException {
    long now = System.nanoTime();
    while (!inFlight.isEmpty()
        && (inFlight.element().isComplete() || inFlight.element().getException() != null)) {
      MqttException failure = inFlight.remove().getException();
      if (failure != null) {
        throw giveUp(new IOException(failure));
      }
      answeredAtNanos = now;
    }
    if (inFlight.isEmpty()) {
      answeredAtNanos = now;
    } else if (now - answeredAtNanos > requireNonNull(session).timeout().toNanos()) {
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

  /** These count as unacknowledged too, which only holds the cursor back a little longer. */
  private void describe(Entry entry) throws MqttException {
    if (homeAssistant != null) {
      for (Map.Entry<String, byte[]> message : homeAssistant.describe(entry).entrySet()) {
        inFlight.add(requireNonNull(session).publish(message.getKey(), message.getValue(), true));
      }
    }
  }

  private IOException giveUp(IOException cause) {
    requireNonNull(session).abandon(cause);
    inFlight.clear();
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
