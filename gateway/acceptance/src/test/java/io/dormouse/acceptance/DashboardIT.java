package io.dormouse.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.acceptance.load.Crowd;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the Grafana dashboard's queries on what a real gateway wrote to a real InfluxDB. */
class DashboardIT {
  @TempDir Path folder;

  @Test
  void everyQueryFindsData() throws IOException {
    JsonNode dashboard =
        new ObjectMapper()
            .readTree(Project.root().resolve("config/grafana/dormouse.json").toFile());
    List<String> queries =
        dashboard.findValuesAsText("query").stream()
            .filter(query -> !query.equals("influxdb"))
            .map(DashboardIT::expand)
            .toList();
    assertThat(queries).hasSizeGreaterThan(dashboard.get("panels").size());

    try (Influxd influxd = new Influxd(folder);
        SerialField field = new SerialField(folder);
        GatewayProcess gateway =
            new GatewayProcess(
                    folder,
                    field.port(),
                    "influx: {url: '%s'}\ncontrol: {interval: 500ms}\nalerts: {battery-low: 2.4V}"
                        .formatted(influxd.url()),
                    "")
                .awaitRadio()) {
      field.run(
          () -> {
            for (int node = 1; node <= 3; node++) {
              Crowd.Member member = field.crowd().node(node, Duration.ofSeconds(1));
              member.setVolts(2.9 - 0.3 * (node % 3));
              member.start();
              field.scheduler().every(Duration.ofMillis(100), () -> member.read(21.5, false));
            }
          });
      gateway
          .child()
          .awaitUntil(() -> influxd.count("dormouse", "node_report", "duty_percent") >= 6);
      gateway.call("PUT", "/api/nodes/0001/settings", "{\"duty_percent\": 7}");

      await()
          .atMost(Duration.ofMinutes(1))
          .untilAsserted(
              () ->
                  assertThat(queries)
                      .allSatisfy(
                          query ->
                              assertThat(influxd.query("dormouse", query)).as(query).isNotEmpty()));
    }
  }

  /** Fills in the variables as Grafana does, with "All" chosen. */
  private static String expand(String query) {
    return query
        .replace("$timeFilter", "time >= now() - 1h")
        .replace("$__interval", "10s")
        .replaceAll("\\$(gateway|node|channel)", ".*");
  }
}
