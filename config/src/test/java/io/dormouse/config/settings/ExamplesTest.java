package io.dormouse.config.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.config.yaml.Yaml;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExamplesTest {
  private static final Map<String, String> ENVIRONMENT =
      Map.of("INFLUX_TOKEN", "a", "MQTT_PASSWORD", "b", "DORMOUSE_TOKEN", "c".repeat(32));

  @Test
  void everyExampleIsValid() throws IOException {
    try (Stream<Path> files = Files.list(Project.root().resolve("config/examples"))) {
      assertThat(files.map(file -> Settings.SCHEMA.read(file, ENVIRONMENT))).isNotEmpty();
    }
  }

  @Test
  void thePackagedFileIsValidWithEverySuggestionTaken() throws IOException {
    String text =
        Files.readString(Project.root().resolve("gateway/cli/src/dist/etc/dormouse.yaml"))
            .replaceAll("(?m)^#(?=\\w|  )", "");

    Settings settings = Settings.SCHEMA.read(Yaml.parse(text, "file"), Path.of("/"), ENVIRONMENT);

    assertThat(settings.influx()).isNotNull();
    assertThat(settings.mqtt()).isNotNull();
  }
}
