package io.dormouse.gateway.kura.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.sink.Sink;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Drives the reflection with doubles that have the members which Dormouse calls. */
class KuraTest {
  private final Map<String, Class<?>> types = new HashMap<>();
  private final Map<String, Object> services = new HashMap<>();
  private final Map<String, Map<String, String>> offered = new HashMap<>();
  private final Registry registry =
      new Registry() {
        @Override
        public Optional<Class<?>> type(String name) {
          return Optional.ofNullable(types.get(name));
        }

        @Override
        public Optional<Service> find(String name, String filter) {
          return Optional.ofNullable(services.get(name)).map(s -> new Service(s.getClass(), s));
        }

        @Override
        public void offer(String name, Object service, Map<String, String> properties) {
          offered.put(name, properties);
        }

        @Override
        public void close() {}
      };

  public interface Marker {}

  public interface Critical {
    String getCriticalComponentName();

    int getCriticalComponentTimeout();
  }

  public static final class Core {
    public String getKuraDataDirectory() {
      return "/opt/kura/data";
    }

    public String decryptAes(String deprecatedOverload) {
      throw new AssertionError(deprecatedOverload);
    }

    public char[] decryptAes(char[] stored) throws IOException {
      if (stored[0] != '*') {
        throw new IOException("not encrypted");
      }
      return Arrays.copyOfRange(stored, 1, stored.length);
    }
  }

  public static final class Dog {
    final Map<Critical, Integer> checkIns = new HashMap<>();

    public void registerCriticalComponent(Critical component) {
      checkIns.put(component, 0);
    }

    public void checkin(Critical component) {
      checkIns.merge(component, 1, Integer::sum);
    }

    public void unregisterCriticalComponent(Critical component) {
      checkIns.remove(component);
    }
  }

  public static final class Payload {
    final Map<String, Object> metrics = new HashMap<>();
    Date time;

    public void setTimestamp(Date time) {
      this.time = time;
    }

    public void addMetric(String name, Object value) {
      metrics.put(name, value);
    }
  }

  public record Letter(Payload payload, Map<String, Object> properties) {}

  public static final class Publisher {
    final List<Letter> sent = new ArrayList<>();
    boolean full;

    public String publish(Letter letter) throws IOException {
      if (full) {
        throw new IOException("store is full");
      }
      sent.add(letter);
      return "1";
    }
  }

  @Test
  void withoutKuraPasswordsArePlainAndNothingIsOffered() {
    Kura kura = new Kura(registry, "pid");

    assertThat(kura.decrypt("secret")).isEqualTo("secret");
    assertThat(kura.dataDirectory()).contains(Path.of("").toAbsolutePath());
    assertThat(offered).isEmpty();
  }

  @Test
  void offersItselfAndWaitsForKurasServices() {
    Kura kura = inKura();
    assertThat(offered.get("configuration.ConfigurableComponent"))
        .isEqualTo(Map.of("service.pid", "pid", "kura.service.pid", "pid"));

    services.put("system.SystemService", new Core());
    assertThat(kura.dataDirectory()).isEmpty();

    services.put("crypto.CryptoService", new Core());
    assertThat(kura.dataDirectory()).contains(Path.of("/opt/kura/data"));
    assertThat(kura.decrypt("*secret")).isEqualTo("secret");
    assertThatThrownBy(() -> kura.decrypt("secret")).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void theWatchdogHearsOnlyOfRealCheckInsAndIsLeftOnClose() {
    Kura kura = inKura();
    Dog dog = new Dog();
    services.put("watchdog.WatchdogService", dog);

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
    services.put("watchdog.WatchdogService", restarted);
    kura.tendWatchdog(true);
    assertThat(restarted.checkIns).hasSize(1);

    kura.close();
    assertThat(dog.checkIns).isEmpty();
    assertThat(restarted.checkIns).isEmpty();
  }

  @Test
  void anEntryIsAcknowledgedOnlyOnceAPublisherHasTakenIt() throws Exception {
    Sink sink = inKura().cloudSink("(kura.service.pid=cloud)", "plant-1");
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
    services.put("cloudconnection.publisher.CloudPublisher", publisher);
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

  private Kura inKura() {
    types.put("configuration.ConfigurableComponent", Marker.class);
    types.put("watchdog.CriticalComponent", Critical.class);
    types.put("message.KuraPayload", Payload.class);
    types.put("cloudconnection.message.KuraMessage", Letter.class);
    return new Kura(registry, "pid");
  }
}
