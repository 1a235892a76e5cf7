package io.dormouse.gateway.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.Gateway;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.ops.Operation;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FailedTaskTest {
  @TempDir Path folder;

  @Test
  void aTaskThatThrowsOnTheLoopShowsInHealth() {
    Settings settings = Settings.parse("radios: [{type: simulated}]\ndata-dir: '" + folder + "'");
    AtomicBoolean broken = new AtomicBoolean();
    Runnable checkIn =
        () -> {
          if (broken.getAndSet(false)) {
            throw new IllegalStateException("the host's watchdog is gone");
          }
        };
    try (Gateway gateway = Gateway.start(settings, new Gateway.Extras(Map.of(), checkIn))) {
      assertThat(problems(gateway)).isEmpty();

      broken.set(true);

      await()
          .atMost(RunningGateway.PATIENCE)
          .until(() -> problems(gateway).toString().contains("a task failed"));
    }
  }

  private static JsonNode problems(Gateway gateway) {
    Object status =
        gateway.operations().perform(Operation.STATUS, Map.of(), new Audit.Caller("ada", "test"));
    return Json.toTree(status).get("problems");
  }
}
