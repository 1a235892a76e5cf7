package io.dormouse.gateway.kura.host;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Doubles that have the members which Dormouse calls by reflection. */
public final class FakeKura {
  private final Map<String, Class<?>> types = new HashMap<>();
  public final Map<String, Object> services = new HashMap<>();
  final Map<String, Map<String, String>> offered = new HashMap<>();
  final Registry registry =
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
    public final Map<Critical, Integer> checkIns = new HashMap<>();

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

  public Kura join() {
    types.put("configuration.ConfigurableComponent", Marker.class);
    types.put("watchdog.CriticalComponent", Critical.class);
    types.put("message.KuraPayload", Payload.class);
    types.put("cloudconnection.message.KuraMessage", Letter.class);
    return new Kura(registry, "pid");
  }
}
