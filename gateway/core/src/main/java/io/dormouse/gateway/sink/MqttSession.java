package io.dormouse.gateway.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.config.settings.MqttSettings;
import io.dormouse.gateway.internal.running.PoolThreads;
import io.dormouse.gateway.internal.running.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttCallback;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.eclipse.paho.client.mqttv3.ScheduledExecutorPingSender;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One connection to the broker, from its first byte to its loss. Nothing carries over to the next.
 */
final class MqttSession implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MqttSession.class);
  private static final int AT_LEAST_ONCE = 1;
  private static final int MOST_IN_FLIGHT = 32_768;
  private static final long MOST_REPLY_BYTES = 4 << 20;
  private static final long FAREWELL_MILLIS = 1000;
  private static final long WIND_DOWN_MILLIS = 5000;

  /** Paho keeps three busy, and needs one more to connect and to ping. */
  private static final int PAHO_THREADS = 4;

  private final MqttSettings settings;
  private final Duration patience;
  private final BrokerSocket socket;
  private final PoolThreads threads;
  private final ScheduledExecutorService executor;
  private final MqttAsyncClient client;
  private final BlockingQueue<Throwable> loss = new ArrayBlockingQueue<>(1);
  private final AtomicLong replyBytes = new AtomicLong();
  private @Nullable IMqttToken connecting;
  private volatile boolean lossExpected;

  MqttSession(
      MqttSettings settings,
      String clientId,
      Duration patience,
      MqttConnection.Handler inbox,
      Threads owner)
      throws MqttException {
    this.settings = settings;
    this.patience = patience;
    socket = new BrokerSocket(settings, patience);
    threads = owner.pool("mqtt-io");
    executor = new ScheduledThreadPoolExecutor(PAHO_THREADS, threads);
    // The address is only for show, and needs no look-up: the socket makes the connection.
    client =
        new MqttAsyncClient(
            "tcp://127.0.0.1",
            clientId,
            new MemoryPersistence(),
            new ScheduledExecutorPingSender(executor),
            executor);
    client.setCallback(
        new MqttCallback() {
          @Override
          public void connectionLost(Throwable cause) {
            loss.offer(cause);
          }

          @Override
          public void messageArrived(String topic, MqttMessage message) {
            inbox.handle(topic, message.getPayload(), message.isRetained());
          }

          @Override
          public void deliveryComplete(IMqttDeliveryToken token) {
            if (token.getUserContext() instanceof Integer bytes) {
              replyBytes.addAndGet(-bytes);
            }
          }
        });
  }

  /** The last will, if there is a topic for it, says "offline". */
  void connect(@Nullable String statusTopic)
      throws IOException, MqttException, InterruptedException {
    MqttConnectOptions options = new MqttConnectOptions();
    options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
    options.setSocketFactory(socket.asFactory());
    options.setKeepAliveInterval((int) settings.timeout().toSeconds());
    options.setMaxInflight(MOST_IN_FLIGHT);
    if (statusTopic != null) {
      options.setWill(statusTopic, "offline".getBytes(UTF_8), AT_LEAST_ONCE, true);
    }
    if (settings.username() != null) {
      options.setUserName(settings.username());
    }
    if (settings.password() != null) {
      options.setPassword(settings.password().reveal().toCharArray());
    }
    connecting = client.connect(options);
    long deadlineNanos = System.nanoTime() + patience.toNanos();
    // Paho's own wait could not be cut short.
    while (!connecting.isComplete() && connecting.getException() == null) {
      if (loss.poll(10, TimeUnit.MILLISECONDS) != null || System.nanoTime() - deadlineNanos > 0) {
        throw new IOException("the broker does not answer");
      }
    }
    connecting.waitForCompletion(FAREWELL_MILLIS);
  }

  void announce(String statusTopic) throws MqttException {
    publish(statusTopic, "online".getBytes(UTF_8), true);
  }

  IMqttToken publish(String topic, byte[] payload, boolean retained) throws MqttException {
    return client.publish(topic, payload, AT_LEAST_ONCE, retained);
  }

  void subscribe(String filter) throws MqttException {
    client.subscribe(filter, AT_LEAST_ONCE);
  }

  IMqttToken unsubscribe(String filter) throws MqttException {
    return client.unsubscribe(filter);
  }

  /** Says that a loss now would be the last message's doing, and no reason to back off. */
  void expectLoss(boolean expected) {
    lossExpected = expected;
  }

  boolean isLossExpected() {
    return lossExpected;
  }

  /** Publishes past the journal, unless too much of that still waits for the broker. */
  void reply(String topic, byte[] payload, boolean retained) throws MqttException {
    if (replyBytes.get() > MOST_REPLY_BYTES) {
      throw new MqttException(MqttException.REASON_CODE_MAX_INFLIGHT);
    }
    replyBytes.addAndGet(payload.length);
    try {
      client.publish(topic, payload, AT_LEAST_ONCE, retained, payload.length, null);
    } catch (MqttException e) {
      replyBytes.addAndGet(-payload.length);
      throw e;
    }
  }

  Duration timeout() {
    return patience;
  }

  /** Ends the session from any thread, for a reason that {@link #awaitLoss} then gives. */
  void abandon(Throwable reason) {
    loss.offer(reason);
  }

  Throwable awaitLoss() throws InterruptedException {
    return loss.take();
  }

  /** A broker sends the last will only after a loss, so a clean end says the same itself. */
  void sayFarewell(String statusTopic) {
    try {
      publish(statusTopic, "offline".getBytes(UTF_8), true).waitForCompletion(FAREWELL_MILLIS);
      client.disconnect(0).waitForCompletion(FAREWELL_MILLIS);
    } catch (MqttException e) {
      LOG.debug("The broker will send the last will instead", e);
    }
  }

  @Override
  public void close() {
    try {
      socket.close();
      // Paho must get over its start before its threads are interrupted, or one of them never ends.
      if (connecting != null) {
        connecting.waitForCompletion(WIND_DOWN_MILLIS);
      }
    } catch (IOException | MqttException e) {
      LOG.trace("The session had failed", e);
    }
    threads.stop(executor);
  }
}
