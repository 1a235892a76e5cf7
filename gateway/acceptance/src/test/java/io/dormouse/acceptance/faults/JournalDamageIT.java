package io.dormouse.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.History;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.radio.time.VirtualScheduler;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damages the data directory of a killed gateway, in a different way before each start. */
class JournalDamageIT {
  private static final int READINGS = 20_000;
  private static final List<String> FILES =
      List.of("journal.db", "journal.db-wal", "journal.db-recent");

  @TempDir static Path folder;
  private static final Map<String, byte[]> LEFT_BY_THE_KILL = new HashMap<>();
  private static SerialField field;
  private static GatewayProcess gateway;

  @BeforeAll
  static void fillAndKill() throws IOException {
    field = new SerialField(folder);
    gateway =
        new GatewayProcess(folder, field.port(), "control: {interval: 200ms}\n", "").awaitRadio();
    field.run(
        () ->
            IntStream.range(0, READINGS)
                .forEach(value -> field.crowd().node(1 + value % 10).read(value, false)));
    gateway.await("/api/status", "/counters/readings", heard -> heard.asInt() == READINGS);
    // A clean stop moves the readings from the write-ahead log into the database.
    gateway.child().terminate();
    gateway.start();
    for (String name : List.of("kettle", "oven", "boiler")) {
      gateway.awaitRadio().call("PUT", "/api/nodes/0001/name", "{\"name\": \"" + name + "\"}");
    }
    gateway.close();
    for (String name : FILES) {
      LEFT_BY_THE_KILL.put(name, Files.readAllBytes(file(name)));
    }
  }

  @BeforeEach
  void restoreTheFiles() throws IOException {
    gateway.close();
    for (String name : FILES) {
      Files.write(file(name), LEFT_BY_THE_KILL.get(name));
    }
  }

  @AfterAll
  static void stop() {
    gateway.close();
    field.close();
  }

  @Test
  void anEmptiedDatabaseRaisesTheAlertAndTheSmallCommitsAreKept() throws IOException {
    Files.write(file("journal.db"), new byte[0]);
    startAndAwaitTheAlert("journal.db was cut short");
    assertThat(gateway.get("/api/nodes/0001").get("name").asText()).isEqualTo("boiler");
  }

  @Test
  void damagedSmallCommitsRaiseTheAlertAndTheRestIsKept() throws IOException {
    overwrite("journal.db-recent", 100, 100);
    startAndAwaitTheAlert("journal.db-recent was damaged");
    assertThat(gateway.get("/api/nodes/0001").get("name").asText()).isEqualTo("boiler");
    assertThat(readingsKept()).isEqualTo(READINGS);
  }

  @Test
  void sixThousandBytesInTheMiddleCostFourPagesOfReadingsAtMost() throws IOException {
    overwrite("journal.db", Files.size(file("journal.db")) / 2, 6000);
    startAndAwaitTheAlert("was salvaged");
    assertThat(gateway.get("/api/nodes/0001").get("name").asText()).isEqualTo("boiler");
    assertThat(readingsKept()).isBetween(READINGS - 4 * 70, READINGS - 1);
  }

  @Test
  void aStopThatLosesAChangeToTheDiskIsAFailure() {
    gateway.start();
    gateway.awaitRadio();
    assertThat(gateway.child().terminate()).isZero();

    gateway.start();
    gateway.awaitRadio().refuseWrites(true);
    gateway.send("PUT", "/api/nodes/0001/name", "{\"name\": \"roof\"}");
    assertThat(gateway.child().terminate()).isEqualTo(1);
  }

  private static void startAndAwaitTheAlert(String cause) {
    gateway.start();
    gateway
        .awaitRadio()
        .await("/api/alerts", "", alerts -> alerts.toString().contains("journal-fault"));
    assertThat(gateway.get("/api/status").at("/journal/problem").asText()).contains(cause);
    assertThat(gateway.getWithoutToken("/healthz").body()).contains("journal in trouble");
  }

  private static int readingsKept() {
    gateway.child().terminate();
    try (Journal journal =
        Journal.open(
            gateway.dataDirectory(),
            Settings.read(gateway.settings()).journal(),
            new VirtualScheduler(Instant.now()))) {
      return journal
          .history()
          .newest(History.Query.of(Entry.Kind.READING, null), READINGS + 1)
          .size();
    }
  }

  private static void overwrite(String name, long place, int bytes) throws IOException {
    byte[] garbage = new byte[bytes];
    new Random(place).nextBytes(garbage);
    try (RandomAccessFile out = new RandomAccessFile(file(name).toFile(), "rw")) {
      out.seek(place);
      out.write(garbage);
    }
  }

  private static Path file(String name) {
    return gateway.dataDirectory().resolve(name);
  }
}
