package io.dormouse.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.testbed.Child;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Mosquitto;
import java.nio.file.Path;
import java.util.Map;
import java.util.Queue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
  @TempDir Path folder;

  @Test
  void tellsItsStoryAndStreamsToRealServers() {
    try (Influxd influx = new Influxd(folder);
        Mosquitto broker = new Mosquitto(folder)) {
      Queue<Mosquitto.Message> readings = broker.subscribe("dormouse/demo/node/+/reading");
      try (Child demo =
          Child.dormouse(
              folder.resolve("demo.log"),
              Map.of(),
              "demo",
              "--influx",
              influx.url(),
              "--mqtt",
              broker.url())) {
        demo.awaitOutput("times as long");

        assertThat(demo.terminate()).isZero();
        assertThat(demo.output())
            .containsSubsequence("virtual clusters", "merged into 1")
            .containsPattern("(?s)below [^\\n]* → .*a burst.* above [^\\n]* → ")
            .contains("battery-low firing on node 0008")
            .doesNotContain("Exception");
      }
      assertThat(influx.count("dormouse", "node_report", "battery_v")).isPositive();
      assertThat(influx.count("dormouse", "reading", "value"))
          .isEqualTo(readings.size())
          .isPositive();
    }
  }
}
