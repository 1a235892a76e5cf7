package io.dormouse.gateway.sink;

import io.dormouse.config.settings.MqttSettings;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.radio.time.Backoff;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttTopic;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The gateway's one connection to its broker, shared by telemetry and commands. It keeps trying to
 * connect, and its subscriptions outlast both reconnects and changes of the settings. Any thread
 * may call it, and no public method waits for the broker.
 */
public final class MqttConnection {
  private static final Logger LOG = LoggerFactory.getLogger(MqttConnection.class);
  private static final Backoff RETRY = new Backoff(Duration.ofMillis(250), Duration.ofSeconds(10));

  /** A session shorter than this counts as a failure, lest two clients of one id race for ever. */
  private static final long STEADY_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final List<Subscription> subscriptions = new CopyOnWriteArrayList<>();

  /** Keeps a new session from subscribing twice, which would bring retained messages twice. */
  private final Object subscribing = new Object();

  private @Nullable Thread thread;
  private volatile CountDownLatch stopping = new CountDownLatch(0);
  private volatile @Nullable MqttSession attempt;
  private volatile @Nullable MqttSession session;
  private volatile @Nullable Throwable failure;
  private volatile boolean waiting;

  /** Runs on the connection's thread, which receives nothing else meanwhile. */
  @FunctionalInterface
  public interface Handler {
    void handle(String topic, byte[] payload, boolean retained);
  }

  /** Lasts until it is closed. */
  public final class Subscription implements AutoCloseable {
    private final String filter;
    private final Handler handler;

    private Subscription(String filter, Handler handler) {
      this.filter = filter;
      this.handler = handler;
    }

    @Override
    public void close() {
      subscriptions.remove(this);
      if (subscriptions.stream().noneMatch(other -> other.filter.equals(filter))) {
        ifConnected(live -> live.unsubscribe(filter));
      }
    }
  }

  @FunctionalInterface
  private interface Request {
    void make(MqttSession live) throws MqttException;
  }

  MqttConnection() {}

  /** What a gateway's topics start with, the last slash included. */
  public static String root(String gateway) {
    return "dormouse/" + gateway + "/";
  }

  /** Subscribes at QoS 1. The broker sends retained messages again at each reconnect. */
  public Subscription subscribe(String filter, Handler handler) {
    MqttTopic.validate(filter, true);
    Subscription subscription = new Subscription(filter, handler);
    synchronized (subscribing) {
      subscriptions.add(subscription);
      ifConnected(live -> live.subscribe(filter));
    }
    return subscription;
  }

  /**
   * Publishes at QoS 1, past the journal. Returns false, and drops it, if the broker is away or far
   * behind.
   */
  public boolean publish(String topic, byte[] payload, boolean retained) {
    return ifConnected(live -> live.reply(topic, payload, retained));
  }

  /** The present session. It waits only for the outcome of the very first attempt. */
  MqttSession session() throws IOException, InterruptedException {
    while (true) {
      MqttSession live = session;
      if (live != null) {
        return live;
      }
      if (failure != null) {
        throw new IOException(failure);
      }
      Thread.sleep(10);
    }
  }

  /** Waits for the session that follows one which was lost. */
  MqttSession sessionAfter(MqttSession lost) throws IOException, InterruptedException {
    long deadlineNanos = System.nanoTime() + lost.timeout().toNanos();
    while (System.nanoTime() - deadlineNanos < 0) {
      MqttSession live = session;
      if (live != null && !live.equals(lost)) {
        return live;
      }
      Thread.sleep(10);
    }
    throw new IOException(failure);
  }

  /** Nobody must see "online" before the gateway has subscribed to its commands. */
  void waitForSubscribers(boolean wait) {
    waiting = wait;
  }

  void start(MqttSettings settings, String gateway, Threads threads) {
    failure = null;
    stopping = new CountDownLatch(1);
    thread = threads.start("mqtt", () -> keepConnected(settings, gateway, threads));
  }

  void stop() {
    stopping.countDown();
    MqttSession current = attempt;
    if (current != null) {
      current.abandon(new IOException("the gateway is stopping"));
    }
    try {
      if (thread != null) {
        thread.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void keepConnected(MqttSettings settings, String gateway, Threads threads)
      throws InterruptedException {
    String clientId = settings.clientId() == null ? "dormouse-" + gateway : settings.clientId();
    int failures = 0;
    while (stopping.getCount() > 0) {
      long startNanos = System.nanoTime();
      try (MqttSession fresh =
          new MqttSession(settings, clientId, settings.timeout(), this::dispatch, threads)) {
        attempt = fresh;
        if (stopping.getCount() > 0) {
          serve(fresh, root(gateway) + "status");
        }
        failures = fresh.isLossExpected() ? 0 : failures;
      } catch (IOException | MqttException | RuntimeException e) {
        failure = e;
      } catch (Error e) {
        failure = e;
        throw e;
      }
      failures = System.nanoTime() - startNanos > STEADY_NANOS ? 1 : failures + 1;
      attempt = null;
      stopping.await(RETRY.after(failures).toMillis(), TimeUnit.MILLISECONDS);
    }
  }

  private void serve(MqttSession fresh, String statusTopic)
      throws IOException, MqttException, InterruptedException {
    fresh.connect(statusTopic);
    while (waiting) {
      if (stopping.await(5, TimeUnit.MILLISECONDS)) {
        return;
      }
    }
    try {
      synchronized (subscribing) {
        session = fresh;
        for (String filter : subscriptions.stream().map(each -> each.filter).distinct().toList()) {
          fresh.subscribe(filter);
        }
      }
      // Only now, so that whoever sees "online" may send a command at once.
      fresh.announce(statusTopic);
      failure = fresh.awaitLoss();
    } finally {
      session = null;
    }
    if (stopping.getCount() == 0) {
      fresh.sayFarewell(statusTopic);
    }
  }

  private void dispatch(String topic, byte[] payload, boolean retained) {
    for (Subscription subscription : subscriptions) {
      runLogged(
          () -> {
            if (MqttTopic.isMatched(subscription.filter, topic)) {
              subscription.handler.handle(topic, payload, retained);
            }
          });
    }
  }

  private boolean ifConnected(Request request) {
    MqttSession live = session;
    try {
      if (live != null) {
        request.make(live);
      }
      return live != null;
    } catch (MqttException e) {
      LOG.debug("The broker is away or far behind", e);
      return false;
    }
  }

  /** Paho would drop the connection over an exception. */
  private static void runLogged(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      LOG.error("An MQTT handler failed", e);
    }
  }
}
