package io.dormouse.gateway.kura.host;

import static java.util.Objects.requireNonNull;

import io.dormouse.gateway.sink.Sink;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What Dormouse asks of Kura, with the answers that hold where there is no Kura. */
public final class Kura implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Kura.class);
  private static final String CONFIGURABLE = "configuration.ConfigurableComponent";
  private static final String CRYPTO = "crypto.CryptoService";
  private static final String SYSTEM = "system.SystemService";

  private final Registry registry;
  private final Watchdog watchdog;
  private final String pid;
  private final boolean present;
  private volatile @Nullable CloudSink cloudSink;

  Kura(Registry registry, String pid) {
    this.registry = registry;
    this.pid = pid;
    this.watchdog = new Watchdog(registry);
    this.present = registry.type(CONFIGURABLE).isPresent();
    if (present) {
      // This service is how Kura learns that the component has a form and belongs in snapshots.
      registry.offer(
          CONFIGURABLE,
          Reflection.implement(registry.type(CONFIGURABLE).orElseThrow(), Map.of()),
          Map.of("service.pid", pid, "kura.service.pid", pid));
    }
  }

  /** Joins the Kura in which a bundle runs, if there is one, as the component {@code pid}. */
  public static Kura around(BundleContext context, String pid) {
    return new Kura(new OsgiRegistry(context), pid);
  }

  /** False in any other OSGi framework. */
  public boolean isPresent() {
    return present;
  }

  /** The component's properties as ConfigAdmin has them now, if it can say. */
  public Optional<Map<String, ?>> storedConfiguration() {
    try {
      return registry.configuration(pid);
    } catch (IllegalStateException e) {
      LOG.debug("ConfigAdmin is not ready", e);
      return Optional.empty();
    }
  }

  /**
   * Kura's data directory, or the working directory without Kura. Nothing while Kura's own services
   * are starting or stopping.
   */
  public Optional<Path> dataDirectory() {
    if (!present) {
      return Optional.of(Path.of("").toAbsolutePath());
    }
    try {
      return registry
          .find(CRYPTO)
          .flatMap(crypto -> registry.find(SYSTEM))
          .map(system -> (String) system.call("getKuraDataDirectory"))
          .map(folder -> Path.of(folder).toAbsolutePath());
    } catch (IllegalStateException e) {
      LOG.debug("Kura's SystemService is not ready", e);
      return Optional.empty();
    }
  }

  /**
   * The plain text of a password field. Only Kura encrypts them.
   *
   * @throws IllegalStateException if Kura cannot decrypt it
   */
  public String decrypt(String stored) {
    if (!present) {
      return stored;
    }
    Service crypto = registry.find(CRYPTO).orElseThrow(IllegalStateException::new);
    return new String((char[]) requireNonNull(crypto.call("decryptAes", stored.toCharArray())));
  }

  /** A sink that publishes through the CloudPublisher that a service filter picks. */
  public Sink cloudSink(String filter, String gatewayId) {
    CloudSink sink =
        new CloudSink(registry, filter, gatewayId, () -> Duration.ofNanos(System.nanoTime()));
    cloudSink = sink;
    return sink;
  }

  /** Whether the open cloud sink has to take Kura's queue for the cloud. For any thread. */
  public boolean cannotConfirmDelivery() {
    CloudSink sink = cloudSink;
    return sink != null && sink.isUnconfirmable();
  }

  /** Says that the loop is alive. Any thread may call this, and it never waits. */
  public void checkIn() {
    watchdog.checkIn();
  }

  /**
   * Registers with the watchdog and passes on check-ins, or withdraws. Call it every few seconds.
   */
  public void tendWatchdog(boolean wanted) {
    watchdog.tend(wanted);
  }

  @Override
  public void close() {
    watchdog.tend(false);
    registry.close();
  }
}
