package io.dormouse.testbed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.jspecify.annotations.Nullable;

/**
 * A real MQTT broker on a free loopback port. A restart keeps its sessions and retained messages.
 */
public final class Mosquitto implements AutoCloseable {
  private static final String CONFIG =
      """
      user %s
      persistence true
      persistence_location %s/
      max_queued_messages 0
      max_inflight_messages 1000
      listener %d 127.0.0.1
      allow_anonymous %b
      """;

  private final int port = Loopback.freePort();
  private final List<MqttClient> subscribers = new ArrayList<>();
  private final Path folder;
  private final Access access;
  private final String moreConfig;
  private @Nullable Child process;

  /** A message as a subscriber got it. */
  public record Message(String topic, String payload, boolean retained, int qos) {
    public JsonNode json() {
      try {
        return new ObjectMapper().readTree(payload);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** Starts a broker that anyone may use. */
  public Mosquitto(Path parent) {
    this(parent, Access.OPEN);
  }

  public Mosquitto(Path parent, Access access) {
    this(parent, access, "");
  }

  /** Adds lines to the broker's own configuration file. */
  public Mosquitto(Path parent, Access access, String moreConfig) {
    this.moreConfig = moreConfig;
    this.folder = parent.resolve("mosquitto-" + port);
    this.access = access;
    start();
  }

  public int port() {
    return port;
  }

  public String url() {
    return (access.tls() == null ? "tcp" : "ssl") + "://" + Loopback.HOST + ":" + port;
  }

  /** Starts the broker and brings back the subscribers, who have missed nothing. */
  public void start() {
    try {
      Files.createDirectories(folder);
      Path file = Files.writeString(folder.resolve("conf"), config());
      process = Child.start(folder.resolve("log"), "mosquitto", "-c", file.toString());
      process.awaitUntil(() -> Loopback.isListening(port));
      for (MqttClient subscriber : subscribers) {
        subscriber.connect(options(false));
      }
    } catch (IOException | MqttException e) {
      throw new IllegalStateException(e);
    }
  }

  public void stop() {
    try {
      for (MqttClient subscriber : subscribers) {
        if (subscriber.isConnected()) {
          subscriber.disconnect(100);
        }
      }
    } catch (MqttException e) {
      throw new IllegalStateException(e);
    } finally {
      if (process != null) {
        process.terminate();
        process = null;
      }
    }
  }

  public void restart() {
    stop();
    start();
  }

  /** Subscribes at QoS 1. The queue grows as messages arrive, and may be read meanwhile. */
  public Queue<Message> subscribe(String filter) {
    Queue<Message> received = new ConcurrentLinkedQueue<>();
    subscribe(filter, received::add);
    return received;
  }

  public void subscribe(String filter, Consumer<Message> listener) {
    try {
      MqttClient client = client("subscriber-" + subscribers.size());
      client.connect(options(false));
      subscribers.add(client);
      client.subscribe(
          filter,
          1,
          (topic, message) ->
              listener.accept(
                  new Message(
                      topic,
                      new String(message.getPayload(), UTF_8),
                      message.isRetained(),
                      message.getQos())));
    } catch (MqttException e) {
      throw new IllegalStateException(e);
    }
  }

  public void publish(String topic, String payload, boolean retained) {
    try (MqttClient client = client(MqttClient.generateClientId())) {
      client.connect(options(true));
      client.publish(topic, payload.getBytes(UTF_8), 1, retained);
      client.disconnect();
    } catch (MqttException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    stop();
    try {
      for (MqttClient subscriber : subscribers) {
        subscriber.close();
      }
    } catch (MqttException e) {
      throw new IllegalStateException(e);
    }
  }

  private String config() {
    String config =
        CONFIG.formatted(System.getProperty("user.name"), folder, port, !access.login());
    Certificate tls = access.tls();
    if (tls != null) {
      config += "certfile " + tls.file() + "\nkeyfile " + tls.key() + "\n";
    }
    if (access.login()) {
      String users = folder.resolve("users").toString();
      Child.start(
              folder.resolve("log"),
              "mosquitto_passwd",
              "-c",
              "-b",
              users,
              Access.USER,
              Access.PASSWORD)
          .awaitExit();
      config += "password_file " + users + "\n";
    }
    return config + moreConfig + "\n";
  }

  private MqttClient client(String id) throws MqttException {
    return new MqttClient(url(), id, new MemoryPersistence());
  }

  private MqttConnectOptions options(boolean cleanSession) {
    MqttConnectOptions options = new MqttConnectOptions();
    options.setCleanSession(cleanSession);
    if (access.login()) {
      options.setUserName(Access.USER);
      options.setPassword(Access.PASSWORD.toCharArray());
    }
    if (access.tls() != null) {
      options.setSocketFactory(access.sockets());
    }
    return options;
  }
}
