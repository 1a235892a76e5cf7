package io.dormouse.gateway.kura;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Durations;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.kura.host.Kura;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The Declarative Services component. It hands each configuration to a thread of its own, so that
 * the framework never waits for a radio or a server.
 */
public final class Component {
  static final String PID = "io.dormouse.gateway";

  private static final Logger LOG = LoggerFactory.getLogger(Component.class);

  /** A property of the framework or the JVM, which names a folder in place of the next. */
  private static final String STATE_PROPERTY = "dormouse.state.dir";

  private static final String LASTING_STATE = "/var/lib/dormouse";

  /** How often to look again at the settings, Kura's services and a start that failed. */
  private static final Duration REVIEW = Duration.ofSeconds(5);

  private static final Duration STOP_LIMIT = Duration.ofMinutes(1);

  private volatile Map<String, String> fields = Map.of();
  private volatile @Nullable Worker worker;

  void activate(BundleContext context, Map<String, Object> properties) {
    fields = Form.fieldsOf(properties);
    Path lasting =
        Path.of(Objects.requireNonNullElse(context.getProperty(STATE_PROPERTY), LASTING_STATE));
    Kura kura = Kura.around(context, PID);
    Threads threads = new Threads();
    Supervisor supervisor = new Supervisor(kura, lasting.toAbsolutePath(), threads);
    worker =
        new Worker(threads, REVIEW, () -> supervisor.review(latestFields(kura)), supervisor::close);
  }

  void modified(Map<String, Object> properties) {
    fields = Form.fieldsOf(properties);
    requireNonNull(worker).wake();
  }

  void deactivate() throws InterruptedException {
    if (!requireNonNull(worker).stop(STOP_LIMIT)) {
      LOG.error("Dormouse has not stopped within {}", Durations.describe(STOP_LIMIT));
    }
  }

  /** Felix SCR drops an update that comes while it is reading the one before, so ask the source. */
  private Map<String, String> latestFields(Kura kura) {
    kura.storedConfiguration().ifPresent(stored -> fields = Form.fieldsOf(stored));
    return fields;
  }
}
