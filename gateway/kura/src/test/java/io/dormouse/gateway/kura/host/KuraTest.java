package io.dormouse.gateway.kura.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.dormouse.gateway.kura.host.FakeKura.Core;
import io.dormouse.gateway.kura.host.FakeKura.Critical;
import io.dormouse.gateway.kura.host.FakeKura.Dog;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class KuraTest {
  private final FakeKura fake = new FakeKura();

  @Test
  void withoutKuraPasswordsArePlainAndNothingIsOffered() {
    Kura kura = new Kura(fake.registry, "pid");

    assertThat(kura.decrypt("secret")).isEqualTo("secret");
    assertThat(kura.dataDirectory()).contains(Path.of("").toAbsolutePath());
    assertThat(fake.offered).isEmpty();
  }

  @Test
  void offersItselfAndWaitsForKurasServices() {
    Kura kura = fake.join();
    assertThat(fake.offered.get("configuration.ConfigurableComponent"))
        .isEqualTo(Map.of("service.pid", "pid", "kura.service.pid", "pid"));

    fake.services.put("system.SystemService", new Core());
    assertThat(kura.dataDirectory()).isEmpty();

    fake.services.put("crypto.CryptoService", new Core());
    assertThat(kura.dataDirectory()).contains(Path.of("/opt/kura/data"));
    assertThat(kura.decrypt("*secret")).isEqualTo("secret");
    assertThatThrownBy(() -> kura.decrypt("secret")).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void theWatchdogHearsOnlyOfRealCheckInsAndIsLeftOnClose() {
    Kura kura = fake.join();
    Dog dog = new Dog();
    fake.services.put("watchdog.WatchdogService", dog);

    kura.tendWatchdog(false);
    assertThat(dog.checkIns).isEmpty();

    kura.checkIn();
    kura.tendWatchdog(true);
    kura.tendWatchdog(true);
    assertThat(dog.checkIns.values()).containsExactly(1);
    assertThat(dog.checkIns.keySet())
        .extracting(Critical::getCriticalComponentName, Critical::getCriticalComponentTimeout)
        .containsExactly(tuple("Dormouse", 300_000));

    Dog restarted = new Dog();
    fake.services.put("watchdog.WatchdogService", restarted);
    kura.tendWatchdog(true);
    assertThat(restarted.checkIns).hasSize(1);

    kura.close();
    assertThat(dog.checkIns).isEmpty();
    assertThat(restarted.checkIns).isEmpty();
  }
}
