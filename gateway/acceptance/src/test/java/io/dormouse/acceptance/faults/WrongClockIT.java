package io.dormouse.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.acceptance.load.Crowd;
import io.dormouse.acceptance.load.FakeClock;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.analytics.energy.BatteryType;
import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Report;
import io.dormouse.config.settings.JournalSettings;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.History;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.gateway.watch.BatteryWatch;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.testbed.FaultyProxy;
import io.dormouse.testbed.FaultyProxy.Fault;
import io.dormouse.testbed.Influxd;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A wrong clock neither destroys nor misdates data. */
class WrongClockIT {
  private static Influxd influxd;

  @TempDir Path folder;
  private final Instant began = Instant.now();
  private FakeClock clock;
  private SerialField field;
  private int sent;

  @BeforeAll
  static void startServer(@TempDir Path home) {
    influxd = new Influxd(home);
  }

  @AfterAll
  static void stopServer() {
    influxd.close();
  }

  @BeforeEach
  void plugIn() {
    clock = new FakeClock(folder);
    field = new SerialField(folder);
  }

  @AfterEach
  void unplug() {
    field.close();
  }

  @Test
  void aStartYearsAheadDeletesNothing() {
    try (GatewayProcess gateway = start("journal: {max-size: 4MB}")) {
      // Enough to be filed as history, which is what ages.
      send(gateway, 6000);
      for (Duration offset : List.of(Duration.ofDays(2000), Duration.ZERO)) {
        gateway.child().terminate();
        clock.set(offset);
        gateway.start();
        sent = 0;
        send(gateway.awaitRadio(), 3000);
      }

      assertThat(gateway.get("/api/status").get("problems")).isEmpty();
      gateway.child().terminate();
      try (Journal journal = openJournal(Instant.now())) {
        assertThat(journal.history().newest(History.Query.of(Entry.Kind.READING, null), 20_000))
            .hasSize(12_000)
            .allMatch(entry -> isWithinThisTest(entry.time()));
      }
    }
  }

  @Test
  void aStartDaysBehindKeepsForecastsAndIsCorrectedOnceTheTimeIsLearnt() {
    leaveTenDaysOfABatteryThatLastsAHundred();
    clock.set(Duration.ofDays(-5));
    try (GatewayProcess gateway =
        start("influx: {url: '%s', database: behind}".formatted(influxd.url()))) {
      field.run(() -> field.crowd().node(1, Duration.ofSeconds(1)).start());
      gateway.await("/api/status", "/counters/reports", reports -> reports.asInt() > 0);
      send(gateway, 10);
      assertThat(gateway.getWithoutToken("/healthz").body()).contains("clock is wrong");
      assertThat(daysLeft(gateway)).isBetween(80.0, 100.0);

      clock.set(Duration.ZERO);
      gateway.await("/api/status", "/problems", JsonNode::isEmpty);
      send(gateway, 10);

      assertThat(daysLeft(gateway)).isBetween(80.0, 100.0);
      assertStoredAtTheirTrueTimes(gateway, "behind");
    }
  }

  @Test
  void aStepForwardAndBackLeavesEveryReadingAtItsTrueTime() throws IOException {
    try (FaultyProxy proxy = new FaultyProxy(influxd.port())) {
      proxy.set(new Fault.Down());
      try (GatewayProcess gateway =
          start("influx: {url: '%s', database: steps}".formatted(proxy.url("http")))) {
        for (int days : new int[] {0, 30, 0}) {
          clock.set(Duration.ofDays(days));
          send(gateway, 10);
        }
        proxy.set(Fault.NONE);

        assertStoredAtTheirTrueTimes(gateway, "steps");
      }
    }
  }

  private GatewayProcess start(String settings) {
    return new GatewayProcess(folder, field.port(), settings, clock.environment()).awaitRadio();
  }

  private void send(GatewayProcess gateway, int count) {
    int from = sent;
    sent += count;
    field.run(
        () ->
            IntStream.range(from, sent).forEach(value -> field.crowd().node(1).read(value, false)));
    gateway.await("/api/status", "/counters/readings", heard -> heard.asInt() == sent);
  }

  private void assertStoredAtTheirTrueTimes(GatewayProcess gateway, String database) {
    gateway.child().awaitUntil(() -> influxd.count(database, "reading", "value") >= sent);
    assertThat(influxd.query(database, "SELECT value FROM reading"))
        .hasSize(sent)
        .allMatch(row -> isWithinThisTest(Instant.ofEpochSecond(0, (Long) row.get("time"))));
  }

  private boolean isWithinThisTest(Instant time) {
    return time.isAfter(began.minusSeconds(2)) && time.isBefore(Instant.now().plusSeconds(2));
  }

  private static double daysLeft(GatewayProcess gateway) {
    return gateway.get("/api/nodes/0001").at("/forecast/days_left").asDouble();
  }

  private void leaveTenDaysOfABatteryThatLastsAHundred() {
    Duration none = Duration.ZERO;
    Activity listening =
        new Activity(
            Duration.ofSeconds(50),
            none,
            none,
            Duration.ofSeconds(1),
            none,
            List.of(),
            null,
            0,
            0,
            0,
            0);
    try (Journal journal = openJournal(began)) {
      BatteryWatch batteries =
          new BatteryWatch(journal.state("batteries"), node -> BatteryType.DEFAULT);
      for (int hour = 0; hour <= 240; hour++) {
        Battery battery = new Battery(null, 1 - hour / 2400.0, null);
        batteries.observe(
            NodeId.ofShort(1),
            began.minus(Duration.ofHours(240 - hour)),
            new Report(
                0,
                NodeId.COORDINATOR,
                1,
                null,
                battery,
                null,
                listening,
                List.of(),
                List.of(),
                null),
            Crowd.CAPABILITIES.radio());
      }
      batteries.flushSome();
    }
  }

  private Journal openJournal(Instant now) {
    JournalSettings defaults = Settings.parse("radios: [{type: simulated}]").journal();
    return Journal.open(folder.resolve("data"), defaults, new VirtualScheduler(now));
  }
}
