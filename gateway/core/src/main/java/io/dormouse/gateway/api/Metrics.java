package io.dormouse.gateway.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.gateway.json.Json;
import java.util.Map;

/** The gateway's status and nodes in Prometheus's text format. */
final class Metrics {
  static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private final StringBuilder text = new StringBuilder();

  private Metrics() {}

  static String render(Object gatewayStatus, Object nodeList) {
    JsonNode status = Json.toTree(gatewayStatus);
    JsonNode nodes = Json.toTree(nodeList);
    Metrics metrics = new Metrics();
    for (Map.Entry<String, JsonNode> counter : status.path("counters").properties()) {
      metrics.single(counter.getKey() + "_total", counter.getValue());
    }
    metrics.single("uptime_seconds", status.at("/uptime_s"));
    metrics.single("nodes", status.at("/nodes"));
    metrics.single("alerts_firing", status.at("/alerts"));
    metrics.single("journal_bytes", status.at("/journal/bytes"));
    metrics.single("journal_dropped_total", status.at("/journal/dropped"));
    metrics.single("journal_outage_hours_left", status.at("/journal/outage_hours_left"));
    metrics.family("radio_up", status.path("radios"), "radio", "name", "/up");
    metrics.family("sink_connected", status.path("sinks"), "sink", "name", "/connected");
    metrics.family("sink_backlog", status.path("sinks"), "sink", "name", "/backlog");
    metrics.family("sink_lag_seconds", status.path("sinks"), "sink", "name", "/lag_s");
    metrics.family("sink_set_aside_total", status.path("sinks"), "sink", "name", "/set_aside");
    metrics.family("node_battery_volts", nodes, "node", "id", "/battery_v");
    metrics.family("node_battery_percent", nodes, "node", "id", "/battery_percent");
    metrics.family("node_days_left", nodes, "node", "id", "/forecast/days_left");
    metrics.family("node_rssi_dbm", nodes, "node", "id", "/rssi_dbm");
    metrics.family("node_duty_percent", nodes, "node", "id", "/confirmed/duty_percent");
    metrics.family("node_delivery_ratio", nodes, "node", "id", "/delivery");
    metrics.family("node_latency_p95_seconds", nodes, "node", "id", "/latency_p95_s");
    return metrics.text.toString();
  }

  private void single(String name, JsonNode value) {
    declare(name);
    sample(name, "", value);
  }

  private void family(
      String name, JsonNode items, String label, String labelField, String pointer) {
    declare(name);
    for (JsonNode item : items) {
      String value =
          item.path(labelField)
              .asText()
              .replace("\\", "\\\\")
              .replace("\"", "\\\"")
              .replace("\n", "\\n");
      sample(name, "{" + label + "=\"" + value + "\"}", item.at(pointer));
    }
  }

  private void declare(String name) {
    text.append("# TYPE dormouse_")
        .append(name)
        .append(name.endsWith("_total") ? " counter\n" : " gauge\n");
  }

  private void sample(String name, String labels, JsonNode value) {
    if (value.isNumber() || value.isBoolean()) {
      String number = value.isBoolean() ? String.valueOf(value.asInt()) : value.asText();
      text.append("dormouse_").append(name).append(labels).append(' ').append(number).append('\n');
    }
  }
}
