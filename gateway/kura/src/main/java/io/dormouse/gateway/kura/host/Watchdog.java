package io.dormouse.gateway.kura.host;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Relays the loop's check-ins to Kura's watchdog, so that the loop never waits for Kura. */
final class Watchdog {
  private static final Logger LOG = LoggerFactory.getLogger(Watchdog.class);

  /** A missed check-in reboots the device, so a slow disk or a change of settings must fit. */
  private static final Duration TIMEOUT = Duration.ofMinutes(5);

  private final Registry registry;
  private final AtomicBoolean alive = new AtomicBoolean();
  private @Nullable Registration registration;

  /** Kura knows a component by its identity, so one object serves until it is withdrawn. */
  private record Registration(Service watchdog, Object component) {
    void tell(String method) {
      watchdog.call(method, component);
    }
  }

  Watchdog(Registry registry) {
    this.registry = registry;
  }

  void checkIn() {
    alive.set(true);
  }

  void tend(boolean wanted) {
    try {
      follow(wanted ? registry.find("watchdog.WatchdogService").orElse(null) : null);
      if (registration != null && alive.getAndSet(false)) {
        registration.tell("checkin");
      }
    } catch (IllegalStateException e) {
      LOG.warn("Kura's watchdog failed: {}", e.getMessage());
    }
  }

  private void follow(@Nullable Service watchdog) {
    Registration old = registration;
    if (old != null && !old.watchdog().equals(watchdog)) {
      registration = null;
      old.tell("unregisterCriticalComponent");
    }
    if (registration == null && watchdog != null) {
      Object component =
          Reflection.implement(
              registry.type("watchdog.CriticalComponent").orElseThrow(),
              Map.of(
                  "getCriticalComponentName",
                  "Dormouse",
                  "getCriticalComponentTimeout",
                  (int) TIMEOUT.toMillis()));
      registration = new Registration(watchdog, component);
      registration.tell("registerCriticalComponent");
    }
  }
}
