package io.dormouse.gateway.kura;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Durations;
import io.dormouse.gateway.kura.host.Kura;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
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

  /** How often to look again at the settings file, Kura's services and a start that failed. */
  private static final Duration REVIEW = Duration.ofSeconds(5);

  private static final Duration STOP_LIMIT = Duration.ofMinutes(1);

  private final ScheduledExecutorService worker =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "dormouse-component"));
  private volatile Map<String, String> fields = Map.of();
  private @Nullable Supervisor supervisor;

  @SuppressWarnings("FutureReturnValueIgnored") // A review reports its own failures.
  void activate(BundleContext context, Map<String, Object> properties) {
    fields = Form.fieldsOf(properties);
    Kura kura = Kura.around(context, PID);
    Supervisor started = new Supervisor(kura);
    supervisor = started;
    worker.scheduleWithFixedDelay(
        () -> started.review(fields), 0, REVIEW.toMillis(), TimeUnit.MILLISECONDS);
  }

  void modified(Map<String, Object> properties) {
    fields = Form.fieldsOf(properties);
    worker.execute(() -> requireNonNull(supervisor).review(fields));
  }

  void deactivate() throws InterruptedException {
    worker.execute(requireNonNull(supervisor)::close);
    worker.shutdown();
    if (!worker.awaitTermination(STOP_LIMIT.toSeconds(), TimeUnit.SECONDS)) {
      LOG.error("Dormouse has not stopped within {}", Durations.describe(STOP_LIMIT));
    }
  }
}
