package io.dormouse.gateway.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.gateway.journal.Samples;
import io.dormouse.radio.time.VirtualScheduler;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;

/** A journal and its sinks, with the test's thread as the loop. */
final class SinkRig implements AutoCloseable {
  private static final AtomicInteger GATEWAYS = new AtomicInteger();

  /** Sets this rig's points and topics apart on a shared server. */
  final String id = "g" + GATEWAYS.incrementAndGet();

  final VirtualScheduler loop = new VirtualScheduler();
  final Path folder;
  final Journal journal;
  final Sinks sinks;
  private int appended;

  SinkRig(Path parent, String sections) {
    folder = parent.resolve(id);
    Settings settings = settings(sections);
    journal = Journal.open(folder, settings.journal(), loop);
    sinks = Sinks.open(journal, settings);
  }

  Settings settings(String sections) {
    return Settings.parse(
        "radios: [{type: simulated}]\ngateway: {id: %s}\ndata-dir: %s\n%s"
            .formatted(id, folder, sections));
  }

  /** Readings of one node and one instant, whose values count up. */
  void readings(int count) {
    append(
        IntStream.range(0, count)
            .mapToObj(i -> Samples.reading(loop.now(), 1, appended++))
            .toArray(Entry[]::new));
  }

  void append(Entry... entries) {
    Arrays.stream(entries).forEach(journal::append);
    loop.advance(Duration.ZERO);
  }

  SinkVitals vitals(String sink) {
    return sinks.vitals().stream()
        .filter(vitals -> vitals.name().equals(sink))
        .findFirst()
        .orElseThrow();
  }

  void awaitDelivery(String sink) {
    eventually(
        () ->
            assertThat(vitals(sink))
                .matches(vitals -> vitals.backlog() == 0 && vitals.connected()));
  }

  void awaitError(String sink, String text) {
    eventually(() -> assertThat(vitals(sink).lastError()).contains(text));
  }

  static void eventually(ThrowingRunnable assertion) {
    await()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(assertion);
  }

  static List<String> threadsOfSinks() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.matches("(?i)(dormouse|okhttp|okio|mqtt.*dormouse).*"))
        .toList();
  }

  @Override
  public void close() {
    sinks.close();
    journal.close();
  }
}
