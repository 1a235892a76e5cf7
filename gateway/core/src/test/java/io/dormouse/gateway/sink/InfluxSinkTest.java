package io.dormouse.gateway.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Samples;
import io.dormouse.testbed.Access;
import io.dormouse.testbed.Certificate;
import io.dormouse.testbed.FaultyProxy;
import io.dormouse.testbed.FaultyProxy.Fault;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.StandInServer;
import io.dormouse.testbed.StandInServer.Answer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class InfluxSinkTest {
  @TempDir static Path folder;
  private static Influxd influxd;

  @BeforeAll
  static void start() {
    influxd = new Influxd(folder);
  }

  @AfterAll
  static void stop() {
    influxd.close();
  }

  private static SinkRig rig(String url, String more) {
    return new SinkRig(folder, "influx: {url: '%s', %s}".formatted(url, more));
  }

  private static List<Map<String, Object>> points(
      SinkRig rig, String database, String measurement) {
    return influxd.query(
        database, "SELECT * FROM %s WHERE gateway = '%s'".formatted(measurement, rig.id));
  }

  private static void assertStoredOnce(SinkRig rig, int readings) {
    rig.awaitDelivery("influx");
    assertThat(
            points(rig, "dormouse", "reading").stream()
                .map(row -> ((Double) row.get("value")).intValue())
                .sorted()
                .toList())
        .isEqualTo(IntStream.range(0, readings).boxed().toList());
    assertThat(rig.vitals("influx").setAside()).isZero();
  }

  @Test
  void samplesOfOneInstantAreAllStoredAndNoThreadOutlivesTheSink() {
    try (SinkRig rig = rig(influxd.url(), "gzip: true")) {
      rig.readings(6000);
      assertStoredOnce(rig, 6000);
    }
    assertThat(SinkRig.threadsOfSinks()).isEmpty();
  }

  @Test
  void usersTextStaysTextAndNumbersKeepOneType() {
    String text = "a \"b\", c=d\\\nreading value=666 \\";
    try (SinkRig rig = rig(influxd.url(), "database: 'odd \"db\"; name'")) {
      Instant now = rig.loop.now();
      rig.append(
          new Entry(
              Entry.Kind.DECISION,
              now,
              null,
              Map.of("name", text, "empty", ""),
              Map.of("reason", text, "n", 1, "node", "x"),
              false),
          new Entry(
              Entry.Kind.DECISION,
              now,
              null,
              Map.of(),
              Map.of("n", 1.5e-7, "gap", Double.NaN),
              false));
      rig.awaitDelivery("influx");

      List<Map<String, Object>> rows = points(rig, "odd \"db\"; name", "decision");
      assertThat(rows).extracting(row -> row.get("n")).containsExactly(1.0, 1.5e-7);
      assertThat(rows.get(0))
          .containsEntry("reason", text)
          .containsEntry("node_", "x")
          .containsEntry("name", "a \"b\", c=d\uFF3C reading value=666 \uFF3C");
    }
  }

  static Stream<Fault> faults() {
    return Stream.of(
        new Fault.Down(),
        new Fault.Hang(),
        new Fault.Deaf(),
        new Fault.Answer(200, ""),
        new Fault.Answer(302, "Location: /login\r\n"),
        new Fault.Answer(400, ""),
        new Fault.Answer(401, ""),
        new Fault.Answer(413, ""),
        new Fault.Answer(429, "Retry-After: 1\r\n"),
        new Fault.Answer(500, ""),
        new Fault.Answer(503, ""));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void nothingIsLostOrDoubledBy(Fault fault) throws IOException {
    try (FaultyProxy proxy = new FaultyProxy(influxd.port());
        SinkRig rig = rig(proxy.url("http"), "timeout: 500ms")) {
      rig.awaitDelivery("influx");
      proxy.set(fault);
      rig.readings(200);
      rig.awaitError("influx", "");
      assertThat(rig.vitals("influx").backlog()).isEqualTo(200);

      proxy.set(Fault.NONE);
      assertStoredOnce(rig, 200);
    }
  }

  @Test
  void aSlowOrRestartedServerGetsEverything() throws IOException {
    try (FaultyProxy proxy = new FaultyProxy(influxd.port());
        SinkRig rig = rig(proxy.url("http"), "")) {
      proxy.set(new Fault.Slow(Duration.ofMillis(50)));
      rig.readings(100);
      rig.awaitDelivery("influx");
      influxd.stop();
      rig.readings(100);
      rig.awaitError("influx", "");
      influxd.start();

      assertStoredOnce(rig, 200);
    }
  }

  @Test
  void aPointRefusedForGoodIsSetAsideAndBlocksNothing() throws IOException {
    try (SinkRig rig = rig(influxd.url(), "")) {
      Instant now = rig.loop.now();
      rig.readings(50);
      rig.append(
          new Entry(
              Entry.Kind.READING, now, NodeId.ofShort(2), Map.of(), Map.of("value", "text"), false),
          Samples.reading(now, 3, Double.NaN));
      rig.readings(50);
      rig.awaitDelivery("influx");

      assertThat(points(rig, "dormouse", "reading")).hasSize(100);
      assertThat(rig.vitals("influx").setAside()).isEqualTo(2);
      assertThat(Files.readAllLines(rig.folder.resolve("set-aside.jsonl")))
          .hasSize(2)
          .anySatisfy(
              line -> assertThat(line).contains("\"node\":\"0002\"", "field type conflict"));
    }
  }

  @Test
  void aHangingServerHoldsUpNeitherAnotherSinkNorAChangeOfSettings() throws IOException {
    try (FaultyProxy proxy = new FaultyProxy(influxd.port());
        SinkRig rig = rig(proxy.url("http"), "timeout: 10min")) {
      rig.sinks.attach(
          "other",
          new Sink() {
            @Override
            public boolean accepts(Entry.Kind kind) {
              return true;
            }

            @Override
            public void send(List<Entry> entries) {}
          });
      proxy.set(new Fault.Hang());
      rig.readings(100);
      rig.awaitDelivery("other");

      rig.sinks.update(rig.settings("influx: {url: '%s'}".formatted(influxd.url())));
      assertStoredOnce(rig, 100);
    }
    assertThat(SinkRig.threadsOfSinks()).isEmpty();
  }

  @Test
  void tlsAndCredentialsAreCheckedAndTheirFailuresExplained() throws IOException {
    Certificate certificate = Certificate.create(folder, "influx");
    try (Influxd secure = new Influxd(folder, new Access(true, certificate));
        SinkRig rig = rig(secure.url(), "")) {
      String section =
          "influx: {url: '%s', ca-file: %s, username: %s, password: %%s}"
              .formatted(secure.url(), certificate.file(), Access.USER);
      Settings wrong = rig.settings(section.formatted("guess"));
      Settings right = rig.settings(section.formatted(Access.PASSWORD));
      rig.readings(10);
      rig.awaitError("influx", "ca-file");
      rig.sinks.update(wrong);
      rig.awaitError("influx", "401");
      assertThatThrownBy(() -> ServerCheck.influx(wrong.influx())).hasMessageContaining("401");
      assertThat(ServerCheck.influx(right.influx()))
          .matches("InfluxDB 1\\.\\S+, without the database dormouse so far");

      rig.sinks.update(right);
      rig.awaitDelivery("influx");
      assertThat(secure.count("dormouse", "reading", "value")).isEqualTo(10);
    }
  }

  /** InfluxDB 1.6 knows no tokens, so a stand-in plays version 2 behind a path and a size limit. */
  @Test
  void aTokenIsSentAndRequestsShrinkToWhatTheServerTakes() throws IOException {
    try (StandInServer server =
            new StandInServer(request -> new Answer(request.body().length() > 2000 ? 413 : 204));
        SinkRig rig = rig(server.url() + "/influx", "token: s3cret")) {
      rig.readings(300);
      rig.awaitDelivery("influx");

      assertThat(server.accepted())
          .allMatch(request -> request.authorization().equals("Token s3cret"));
      assertThat(
              server.accepted().stream()
                  .filter(request -> request.path().equals("/influx/write"))
                  .flatMap(request -> request.body().lines()))
          .hasSize(300)
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void anEndlessAnswerIsCutShortAndLeavesNoThread() throws IOException {
    Answer endless = new Answer(503, "busy".repeat(1024), Map.of(), true);
    try (StandInServer server = new StandInServer(request -> endless);
        SinkRig rig = rig(server.url(), "")) {
      rig.readings(1);
      rig.awaitError("influx", "503: busybusy");
      assertThat(rig.vitals("influx").lastError()).hasSizeLessThan(400);
    }
    assertThat(SinkRig.threadsOfSinks()).isEmpty();
  }
}
