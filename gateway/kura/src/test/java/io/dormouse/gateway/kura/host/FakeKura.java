package io.dormouse.gateway.kura.host;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.eclipse.kura.cloudconnection.listener.CloudDeliveryListener;
import org.eclipse.kura.cloudconnection.message.KuraMessage;
import org.eclipse.kura.configuration.ConfigurableComponent;
import org.eclipse.kura.message.KuraPayload;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;

/** Doubles that have the members which Dormouse calls by reflection. */
public final class FakeKura {
  private final Map<String, Class<?>> types = new HashMap<>();
  public final Map<String, Object> services = new HashMap<>();
  final Map<String, Map<String, String>> offered = new HashMap<>();
  final Map<String, String> serviceProperties =
      new HashMap<>(Map.of("objectClass", "any", "kura.service.pid", "cloud"));
  final Registry registry =
      new Registry() {
        @Override
        public Optional<Class<?>> type(String name) {
          return Optional.ofNullable(types.get(name));
        }

        @Override
        public Optional<Service> find(String name, String filter) {
          return Optional.ofNullable(services.get(name))
              .filter(service -> matches(filter))
              .map(service -> new Service(service.getClass(), service));
        }

        @Override
        public Optional<Map<String, ?>> configuration(String pid) {
          return Optional.empty();
        }

        @Override
        public void offer(String name, Object service, Map<String, String> properties) {
          offered.put(name, properties);
        }

        @Override
        public void close() {}
      };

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

  public Kura join() {
    types.put("configuration.ConfigurableComponent", ConfigurableComponent.class);
    types.put("watchdog.CriticalComponent", Critical.class);
    types.put("message.KuraPayload", KuraPayload.class);
    types.put("cloudconnection.message.KuraMessage", KuraMessage.class);
    types.put("cloudconnection.listener.CloudDeliveryListener", CloudDeliveryListener.class);
    return new Kura(registry, "pid");
  }

  private boolean matches(String filter) {
    try {
      return FrameworkUtil.createFilter("(&" + filter + ")").matches(serviceProperties);
    } catch (InvalidSyntaxException e) {
      throw new IllegalArgumentException(e);
    }
  }
}
