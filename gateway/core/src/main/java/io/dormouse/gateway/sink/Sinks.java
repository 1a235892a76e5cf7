package io.dormouse.gateway.sink;

import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.journal.Journal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * All of a gateway's sinks. A sink that is replaced goes on where the old one stopped. Open them
 * right after the journal, since a sink that is new starts with what is recorded from then on.
 */
public final class Sinks implements AutoCloseable {
  private static final Duration TIME_TO_FINISH = Duration.ofSeconds(2);

  private final Journal journal;
  private final SetAsideFile setAside;
  private final MqttConnection mqtt = new MqttConnection();
  private final Threads threads;
  private final Map<String, SinkFeeder> feeders = new ConcurrentSkipListMap<>();

  /** What each built-in sink was made from, so that an update leaves an unchanged one alone. */
  private final Map<String, List<Object>> madeFrom = new HashMap<>();

  private Sinks(Journal journal, Path dataDirectory, Threads threads) {
    this.journal = journal;
    this.setAside = new SetAsideFile(dataDirectory);
    this.threads = threads;
  }

  /** Returns at once; the servers are reached, and tried again, in the background. */
  public static Sinks open(Journal journal, Settings settings) {
    Sinks sinks = open(journal, settings, new Threads());
    sinks.goOnline();
    return sinks;
  }

  /**
   * For the gateway itself, which connects at once but says "online" only after {@link #goOnline}.
   */
  @Internal
  public static Sinks open(Journal journal, Settings settings, Threads threads) {
    Sinks sinks = new Sinks(journal, settings.dataDir(), threads);
    sinks.mqtt.waitForSubscribers(true);
    sinks.update(settings);
    return sinks;
  }

  @Internal
  public void goOnline() {
    mqtt.waitForSubscribers(false);
  }

  /** Starts, replaces and removes the sinks that the settings name. Not for the loop's thread. */
  public synchronized void update(Settings settings) {
    String gateway = settings.gateway().id();
    reconcile(
        "influx",
        settings.influx(),
        gateway,
        (section, id) -> new InfluxSink(section, id, section.timeout(), threads));
    reconcile(
        "webhook",
        settings.webhook(),
        gateway,
        (section, id) -> new WebhookSink(section, id, threads));
    reconcile(
        "mqtt",
        settings.mqtt(),
        gateway,
        (section, id) -> {
          mqtt.start(section, id, threads);
          return new MqttSink(mqtt, section, id);
        });
  }

  /**
   * The same object for as long as the sinks are open, with or without a broker in the settings.
   */
  public MqttConnection mqtt() {
    return mqtt;
  }

  /** Starts a sink of the host's own, in place of any with that name. */
  public synchronized void attach(String name, Sink sink) {
    detach(name);
    feeders.put(name, new SinkFeeder(name, sink, journal, setAside, threads));
  }

  /** Stops keeping entries for the sinks of earlier runs that have not been attached again. */
  public synchronized void forgetUnattached() {
    journal.forgetCursors(name -> !feeders.containsKey(name));
  }

  /** For any thread. */
  public List<SinkVitals> vitals() {
    return feeders.values().stream().map(SinkFeeder::vitals).toList();
  }

  /** The sinks that have had an entry set aside within the hour. For any thread. */
  @Internal
  public List<String> refusingLately() {
    return feeders.keySet().stream().filter(setAside::hasGrownLately).toList();
  }

  /** Gives the sinks a moment to send what is left, then stops them. */
  @Override
  public synchronized void close() {
    long deadlineNanos = System.nanoTime() + TIME_TO_FINISH.toNanos();
    feeders.values().forEach(SinkFeeder::finish);
    feeders.values().forEach(feeder -> feeder.close(deadlineNanos));
    feeders.clear();
    mqtt.stop();
  }

  private void detach(String name) {
    SinkFeeder feeder = feeders.remove(name);
    if (feeder != null) {
      feeder.close(System.nanoTime() + TIME_TO_FINISH.toNanos());
    }
  }

  private <S> void reconcile(
      String name, @Nullable S section, String gateway, BiFunction<S, String, Sink> maker) {
    if (section != null && List.of(section, gateway).equals(madeFrom.get(name))) {
      return;
    }
    detach(name);
    if (name.equals("mqtt")) {
      mqtt.stop();
    }
    if (section == null) {
      madeFrom.remove(name);
      journal.forgetCursors(name::equals);
    } else {
      madeFrom.put(name, List.of(section, gateway));
      attach(name, maker.apply(section, gateway));
    }
  }
}
