package io.dormouse.gateway.kura;

import io.dormouse.gateway.kura.host.FakePublisher;
import java.nio.file.Path;
import java.util.Hashtable;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.kura.cloudconnection.publisher.CloudPublisher;
import org.eclipse.kura.crypto.CryptoService;
import org.eclipse.kura.system.SystemService;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;

/** What stands in for Kura inside {@link OsgiHost}. */
final class KuraServices {
  /** For the framework to export. */
  static final String PACKAGES =
      Stream.of(
              "cloudconnection.listener",
              "cloudconnection.message",
              "cloudconnection.publisher",
              "configuration",
              "crypto",
              "message",
              "system")
          .map(name -> ",org.eclipse.kura." + name + ";version=1.0")
          .collect(Collectors.joining());

  private final BundleContext context;
  private FakePublisher publisher;
  private ServiceRegistration<?> registration;

  KuraServices(BundleContext context) {
    this.context = context;
    String data = Path.of("kura/data").toAbsolutePath().toString();
    context.registerService(SystemService.class, (SystemService) () -> data, null);
    context.registerService(CryptoService.class, (CryptoService) stored -> stored, null);
    startPublisher();
  }

  /** Takes a command for the cloud publisher, and returns its answers. */
  List<?> obey(String[] words) {
    switch (words[0]) {
      case "listeners" -> {
        return List.of(publisher.listeners());
      }
      case "queued" -> {
        return publisher.queued(words[1]);
      }
      case "delivered" -> {
        return publisher.delivered().stream()
            .map(each -> each.payload().metrics.get(words[1]))
            .toList();
      }
      case "online" -> publisher.goOnline();
      case "qos" -> publisher.setQos(Integer.parseInt(words[1]));
      case "restart" -> {
        registration.unregister();
        startPublisher();
      }
      default -> throw new IllegalArgumentException(words[0]);
    }
    return List.of();
  }

  private void startPublisher() {
    publisher = new FakePublisher();
    registration =
        context.registerService(
            CloudPublisher.class, publisher, new Hashtable<>(Map.of("kura.service.pid", "cloud")));
  }
}
