package io.dormouse.gateway.kura;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.kura.host.FakeKura;
import io.dormouse.gateway.kura.host.Kura;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.AbstractMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SupervisorTest {
  private static final String AT_RISK = "an upgrade of Kura would delete the state";
  private static final String LAST_GOOD = "last-good-settings.properties";

  private final FakeKura fake = new FakeKura();
  private final SystemService system = new SystemService();
  private final Threads threads = new Threads();
  private final Api api = new Api();
  private final Map<String, String> fields =
      new HashMap<>(Map.of(Form.RADIO_TYPE, "simulated", "http.listen", api.address()));
  private final Kura kura = fake.join();

  @TempDir Path folder;
  private Path home;
  private Path lasting;
  private Supervisor supervisor;

  public static final class SystemService {
    @Nullable Path folder;

    public String getKuraDataDirectory() {
      return requireNonNull(folder).toString();
    }
  }

  @BeforeEach
  void startKura() throws IOException {
    system.folder = folder.resolve("kura");
    home = Files.createDirectories(folder.resolve("kura/dormouse"));
    lasting = folder.resolve("lasting");
    fake.services.put("system.SystemService", system);
    fake.services.put("crypto.CryptoService", new FakeKura.Core());
    supervisor = new Supervisor(kura, lasting, threads);
  }

  @AfterEach
  void stop() {
    supervisor.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theWatchdogIsFedWhileKurasServicesAreGoneOrFailing(boolean gone) {
    FakeKura.Dog dog = new FakeKura.Dog();
    fake.services.put("watchdog.WatchdogService", dog);
    fields.put(Form.WATCHDOG, "true");
    review();
    dog.checkIns.replaceAll((component, count) -> 0);
    if (gone) {
      fake.services.remove("crypto.CryptoService");
    } else {
      system.folder = null;
    }
    kura.checkIn();
    review();

    assertThat(dog.checkIns.values()).containsExactly(1);
  }

  @Test
  void relativePathsStartWhereTheyDidThoughTheStateDoesNot() throws IOException {
    Files.writeString(home.resolve("site.yaml"), "gateway: {id: from-the-file}");
    fields.putAll(Map.of(Form.SETTINGS_FILE, "site.yaml", "http.token", "*" + Api.TOKEN));
    review();
    fields.put("control.policy", "esmac");
    review();

    assertThat(api.request("GET", "/api/status", "")).contains("from-the-file", "esmac");
    assertThat(api.health()).doesNotContain(AT_RISK);
    assertThat(lasting.toFile().list()).contains("journal.db", LAST_GOOD);
    assertThat(home.toFile().list()).contains("site.yaml").doesNotContain("journal.db", LAST_GOOD);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDataFolderThatTheSettingsNameIsKeptEvenInsideKura(boolean inFile) throws IOException {
    Files.writeString(home.resolve("site.yaml"), "data-dir: .");
    fields.putAll(inFile ? Map.of(Form.SETTINGS_FILE, "site.yaml") : Map.of(Form.DATA_DIR, "."));
    review();

    assertThat(api.health()).contains(AT_RISK);
    assertThat(home.resolve("journal.db")).exists();
    assertThat(lasting.toFile().list()).containsExactly(LAST_GOOD);
  }

  @Test
  void withNowhereElseToWriteItRunsInsideKuraAndSaysSo() throws IOException {
    Files.createFile(lasting);
    review();

    assertThat(api.health()).contains("degraded", AT_RISK);
    assertThat(home.toFile().list()).contains("journal.db", LAST_GOOD);
  }

  @Test
  void theLastGoodSettingsOfAnEarlierVersionAreUsedAndMoved() throws IOException {
    Files.writeString(
        home.resolve(LAST_GOOD), "radio.type=simulated\nhttp.listen=" + api.address());
    fields.put("limits.duty-max", "150%");
    review();

    assertThat(api.health()).contains("settings refused");
    assertThat(lasting.resolve(LAST_GOOD)).content().contains("radio.type=simulated");
    assertThat(home.resolve(LAST_GOOD)).doesNotExist();
  }

  @Test
  void settingsThatMetAnErrorAreTriedAgainAndHealthTellsOfIt() throws InterruptedException {
    AtomicBoolean failed = new AtomicBoolean();
    Map<String, String> failingOnce =
        new AbstractMap<>() {
          @Override
          public Set<Entry<String, String>> entrySet() {
            return fields.entrySet();
          }

          @Override
          public String getOrDefault(Object key, String otherwise) {
            if (!failed.getAndSet(true)) {
              throw new OutOfMemoryError("in a test");
            }
            return super.getOrDefault(key, otherwise);
          }
        };
    Worker worker =
        new Worker(threads, Duration.ofDays(1), () -> supervisor.review(failingOnce), () -> {});
    try {
      Api.eventually(() -> assertThat(api.health()).contains("thread component died"));
    } finally {
      worker.stop(Duration.ofMinutes(1));
    }
  }

  private void review() {
    supervisor.review(Map.copyOf(fields));
  }
}
