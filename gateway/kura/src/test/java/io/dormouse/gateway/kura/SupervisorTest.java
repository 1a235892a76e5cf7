package io.dormouse.gateway.kura;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.gateway.kura.host.FakeKura;
import io.dormouse.gateway.kura.host.Kura;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SupervisorTest {
  private static final Map<String, String> FIELDS =
      Map.of(Form.RADIO_TYPE, "simulated", Form.WATCHDOG, "true");

  public static final class SystemService {
    @Nullable Path folder;

    public String getKuraDataDirectory() {
      return requireNonNull(folder).toString();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theWatchdogIsFedWhileKurasServicesAreGoneOrFailing(boolean gone, @TempDir Path folder) {
    FakeKura fake = new FakeKura();
    FakeKura.Dog dog = new FakeKura.Dog();
    SystemService system = new SystemService();
    system.folder = folder;
    fake.services.put("system.SystemService", system);
    fake.services.put("crypto.CryptoService", new FakeKura.Core());
    fake.services.put("watchdog.WatchdogService", dog);
    Kura kura = fake.join();
    try (Supervisor supervisor = new Supervisor(kura)) {
      supervisor.review(FIELDS);
      dog.checkIns.replaceAll((component, count) -> 0);
      if (gone) {
        fake.services.remove("crypto.CryptoService");
      } else {
        system.folder = null;
      }
      kura.checkIn();
      supervisor.review(FIELDS);

      assertThat(dog.checkIns.values()).containsExactly(1);
    }
  }
}
