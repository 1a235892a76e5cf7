package io.dormouse.acceptance.bench;

import static io.dormouse.acceptance.bench.Benchmark.print;
import static org.awaitility.Awaitility.await;

import io.dormouse.acceptance.load.Crowd;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.gateway.journal.JournalVitals;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.radios.RadioStack;
import io.dormouse.gateway.sink.Sinks;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeCoordinator;
import io.dormouse.testbed.FaultyProxy;
import io.dormouse.testbed.FaultyProxy.Fault;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Mosquitto;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;

/**
 * Thirty days in virtual time: the real loop, journal and sinks in this process, against real
 * servers, with a fault on most days.
 */
final class Month {
  private static final int NODES = 20;
  private static final int DAYS = 30;
  private static final Duration READING_EVERY = Duration.ofMinutes(10);
  private static final Duration FAULT = Duration.ofHours(6);
  private static final String SETTINGS =
      """
      gateway: {id: load}
      data-dir: '%s'
      radios: [{type: xbee, port: virtual}]
      control: {policy: uddc, mode: apply, interval: 1min}
      journal: {max-size: 32MB, thin-after: 2d, keep-for: 10d}
      influx: {url: '%s', timeout: 5s}
      mqtt: {url: '%s', timeout: 5s}
      """;

  private final VirtualScheduler clock = new VirtualScheduler(Instant.EPOCH);
  private final Crowd crowd = new Crowd(clock);
  private final VirtualXBee xbee = new VirtualXBee(clock, crowd);

  private Month() {}

  static void run(Path folder) throws IOException {
    try (Influxd influxd = new Influxd(folder);
        Mosquitto broker = new Mosquitto(folder);
        FaultyProxy toInflux = new FaultyProxy(influxd.port());
        FaultyProxy toBroker = new FaultyProxy(broker.port())) {
      Settings settings =
          Settings.parse(
              SETTINGS.formatted(
                  folder.resolve("data"), toInflux.url("http"), toBroker.url("tcp")));
      long readings = new Month().live(settings, toInflux, toBroker);
      print(
          "readings heard, and stored in InfluxDB",
          "%,d and %,d",
          readings,
          influxd.count("dormouse", "reading", "value"));
    }
  }

  /** Returns how many readings the gateway heard. */
  private long live(Settings settings, FaultyProxy toInflux, FaultyProxy toBroker) {
    try (Journal journal = Journal.open(settings.dataDir(), settings.journal(), clock);
        Sinks sinks = Sinks.open(journal, settings);
        ControlLoop loop = new ControlLoop(settings, clock, journal, Runnable::run)) {
      loop.attach(
          "virtual",
          new RadioStack(
              new XBeeCoordinator(xbee, clock),
              SiteKey.parse(Crowd.SITE_KEY),
              journal.state("field"),
              journal.state("stock"),
              loop));
      for (int node = 1; node <= NODES; node++) {
        Crowd.Member member = crowd.node(node);
        member.start();
        clock.every(READING_EVERY, () -> member.read(21.37, false));
      }
      clock.advance(Duration.ofHours(1));
      clock.stepWallClock(
          Duration.between(clock.now(), Instant.now().minus(Duration.ofDays(DAYS + 1))));
      for (int day = 1; day <= DAYS; day++) {
        startFault(day, toInflux, toBroker);
        clock.advance(FAULT);
        endFault(day, toInflux, toBroker);
        clock.advance(Duration.ofDays(1).minus(FAULT));
        await()
            .atMost(Duration.ofMinutes(2))
            .until(() -> sinks.vitals().stream().allMatch(sink -> sink.backlog() == 0));
        if (day % 5 == 0) {
          report(day, journal);
        }
      }
      return ((Number) loop.parts().counters().totals().get("readings")).longValue();
    }
  }

  private void startFault(int day, FaultyProxy toInflux, FaultyProxy toBroker) {
    switch (day % 5) {
      case 1 -> toInflux.set(new Fault.Answer(503, ""));
      case 2 -> toBroker.set(new Fault.Down());
      case 3 -> xbee.unplug();
      case 4 -> {
        toInflux.set(new Fault.Deaf());
        toBroker.set(new Fault.Hang());
      }
      default -> crowd.node(1).setVolts(2.1);
    }
  }

  private void endFault(int day, FaultyProxy toInflux, FaultyProxy toBroker) {
    toInflux.set(Fault.NONE);
    toBroker.set(Fault.NONE);
    crowd.node(1).setVolts(3);
    if (day % 5 == 3) {
      xbee.plugIn();
    }
  }

  private static void report(int day, Journal journal) {
    journal.flush();
    System.gc();
    double heapMb = (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()) / 1e6;
    long threads =
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().matches("(dormouse|MQTT|OkHttp|Okio).*"))
            .count();
    JournalVitals vitals = journal.vitals();
    print(
        "day " + day,
        "heap %.1f MB, %d threads, journal %.1f MB, %d dropped",
        heapMb,
        threads,
        vitals.bytes() / 1e6,
        vitals.dropped());
  }
}
