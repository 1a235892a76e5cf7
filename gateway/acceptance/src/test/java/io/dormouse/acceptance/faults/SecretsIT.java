package io.dormouse.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.testbed.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecretsIT {
  @TempDir Path folder;

  @Test
  void aPasswordWithAHashInsideAUrlIsRefusedAndNotPrinted() throws IOException {
    Path settings =
        Files.writeString(
            folder.resolve("dormouse.yaml"),
            """
            radios: [{type: xbee, port: 'tcp://me:hunter#gatherer@127.0.0.1:1'}]
            influx: {url: 'http://me:hunter#gatherer@127.0.0.1:1'}
            mqtt: {url: 'tcp://me:hunter#gatherer@127.0.0.1:1'}
            webhook: {url: 'http://me:hunter#gatherer@127.0.0.1:1/hook'}
            """);
    try (Child run =
        Child.dormouse(folder.resolve("log"), Map.of(), "run", "--config", settings.toString())) {
      assertThat(run.awaitExit()).isEqualTo(2);
      assertThat(run.output())
          .contains("port", "influx.url", "mqtt.url", "webhook.url", "under their own keys")
          .doesNotContain("hunter", "gatherer");
    }
  }
}
