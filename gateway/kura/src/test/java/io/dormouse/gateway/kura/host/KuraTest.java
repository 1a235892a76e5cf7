package io.dormouse.gateway.kura.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.kura.host.FakeKura.Core;
import io.dormouse.gateway.kura.host.FakeKura.Critical;
import io.dormouse.gateway.kura.host.FakeKura.Dog;
import io.dormouse.gateway.kura.host.FakeKura.Letter;
import io.dormouse.gateway.kura.host.FakeKura.Publisher;
import io.dormouse.gateway.sink.Sink;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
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

  @Test
  void anEntryIsAcknowledgedOnlyOnceAPublisherHasTakenIt() throws Exception {
    Sink sink = fake.join().cloudSink("(kura.service.pid=cloud)", "plant-1");
    Instant time = Instant.parse("2030-01-01T00:00:00Z");
    List<Entry> reading =
        List.of(
            new Entry(
                Entry.Kind.READING,
                time,
                NodeId.ofShort(42),
                Map.of("channel", "adc1"),
                Map.of("value", 460.0),
                false));
    assertThatThrownBy(() -> sink.send(reading)).hasMessageContaining("no cloud publisher");

    Publisher publisher = new Publisher();
    fake.services.put("cloudconnection.publisher.CloudPublisher", publisher);
    publisher.full = true;
    assertThatThrownBy(() -> sink.send(reading))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("store is full");

    publisher.full = false;
    sink.send(reading);
    Letter letter = publisher.sent.get(0);
    assertThat(letter.properties())
        .isEqualTo(Map.of("gateway", "plant-1", "node", "002a", "series", "reading"));
    assertThat(letter.payload().time).isEqualTo(time);
    assertThat(letter.payload().metrics)
        .containsAllEntriesOf(Map.of("node", "002a", "channel", "adc1", "value", 460.0));
  }
}
