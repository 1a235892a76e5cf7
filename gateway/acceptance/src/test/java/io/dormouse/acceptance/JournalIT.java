package io.dormouse.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.acceptance.load.SmallDisk;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.FaultyProxy;
import io.dormouse.testbed.Influxd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The journal's promises, as the real process keeps them. */
class JournalIT {
  @TempDir Path folder;

  private static void sendReadings(SerialField field, int from, int to) {
    field.run(
        () ->
            IntStream.range(from, to)
                .forEach(value -> field.crowd().node(1 + value % 10).read(value, false)));
  }

  private Child run(String... arguments) {
    return Child.dormouse(folder.resolve(arguments[0] + ".log"), Map.of(), arguments);
  }

  @Test
  void aBackupOfARunningGatewayTakesThePlaceOfACorruptJournal() throws IOException {
    try (SerialField field = new SerialField(folder);
        GatewayProcess gateway = new GatewayProcess(folder, field.port(), "", "").awaitRadio()) {
      String settings = gateway.settings().toString();
      Path journal = gateway.dataDirectory().resolve("journal.db");
      Path backup = folder.resolve("backup.db");
      sendReadings(field, 0, 10);
      gateway.await("/api/status", "/nodes", nodes -> nodes.asInt() == 10);
      gateway.call("PUT", "/api/nodes/0001/name", "{\"name\": \"boiler\"}");

      Child second = run("run", "--config", settings);
      assertThat(second.awaitExit()).isOne();
      assertThat(second.output()).contains("another gateway is using").doesNotContain("\tat ");
      assertThat(run("backup", "--config", settings, backup.toString()).awaitExit()).isZero();

      gateway.child().terminate();
      Files.writeString(journal, "not a database".repeat(100));
      gateway.start();
      assertThat(gateway.awaitRadio().get("/api/status").at("/journal/problem").asText())
          .contains("journal.db.corrupt-1");

      gateway.child().terminate();
      Files.delete(journal.resolveSibling("journal.db-recent"));
      Files.copy(backup, journal, StandardCopyOption.REPLACE_EXISTING);
      gateway.start();
      assertThat(gateway.awaitRadio().get("/api/nodes/0001").get("name").asText())
          .isEqualTo("boiler");
      assertThat(gateway.get("/api/status").at("/journal/problem").isTextual()).isFalse();

      gateway.child().terminate();
      byte[] newer = Files.readAllBytes(journal);
      newer[63]++; // The last byte of SQLite's user_version.
      Files.write(journal, newer);
      gateway.start();
      assertThat(gateway.child().awaitExit()).isOne();
      assertThat(gateway.child().output()).contains("newer Dormouse");
      assertThat(journal).hasBinaryContent(newer);
    }
  }

  @Test
  void onAFullDiskTheOldestGoesWithAnAlertAndTheJournalRecoversByItself() throws IOException {
    try (SmallDisk disk = new SmallDisk(folder.resolve("data"), 6);
        Influxd influxd = new Influxd(folder);
        FaultyProxy toInflux = new FaultyProxy(influxd.port());
        SerialField field = new SerialField(folder);
        GatewayProcess gateway =
            new GatewayProcess(
                    folder,
                    field.port(),
                    """
            influx: {url: '%s'}
            journal: {max-size: 4MB}
            control: {interval: 200ms}
            """
                        .formatted(toInflux.url("http")),
                    "")
                .awaitRadio()) {
      toInflux.set(new FaultyProxy.Fault.Down());
      sendReadings(field, 0, 10_000);
      gateway.await("/api/status", "/counters/readings", heard -> heard.asInt() == 10_000);
      // With a commit still to come, the filler could also take the reserve that it releases.
      gateway.call("PUT", "/api/nodes/0001/name", "{\"name\": \"boiler\"}");
      disk.fill();

      sendReadings(field, 10_000, 40_000);
      gateway.await("/api/status", "/counters/readings", heard -> heard.asInt() == 40_000);
      gateway.await(
          "/api/status", "/journal/problem", problem -> problem.asText().contains("full"));
      gateway.child().awaitUntil(() -> gateway.get("/api/alerts").toString().contains("journal"));

      disk.free();
      toInflux.set(FaultyProxy.Fault.NONE);
      gateway.await("/api/status", "/sinks/0/backlog", backlog -> backlog.asInt() == 0);
      gateway.await("/api/status", "/journal/problem", problem -> !problem.isTextual());
      int dropped = gateway.get("/api/status").at("/journal/dropped").asInt();
      Map<String, Object> kept =
          influxd
              .query("dormouse", "SELECT count(value), min(value), max(value) FROM reading")
              .get(0);
      double first = (Double) kept.get("min");
      assertThat(kept).containsEntry("max", 39_999.0).containsEntry("count", 40_000 - first);
      // Among the dropped are the few entries that were no readings.
      assertThat(first).isPositive().isBetween(dropped - 100.0, (double) dropped);

      gateway.child().terminate();
      disk.fill();
      gateway.start();
      assertThat(gateway.awaitRadio().get("/api/status").get("nodes").asInt()).isEqualTo(10);
    }
  }
}
