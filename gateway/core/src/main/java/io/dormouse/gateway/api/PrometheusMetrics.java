package io.dormouse.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.gateway.json.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.util.LinkedHashMap;
import java.util.Map;

/** The gateway's status and nodes in Prometheus's text format. */
final class PrometheusMetrics {
  static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  /** The format wants each metric's lines together, and the nodes can be read only in turn. */
  private final Map<String, StringBuilder> linesByMetric = new LinkedHashMap<>();

  PrometheusMetrics(Object gatewayStatus, Iterable<?> nodes) {
    JsonNode status = Json.toTree(gatewayStatus);
    for (Map.Entry<String, JsonNode> counter : status.path("counters").properties()) {
      add(counter.getKey() + "_total", "", counter.getValue());
    }
    add("uptime_seconds", "", status.at("/uptime_s"));
    add("nodes", "", status.at("/nodes"));
    add("alerts_firing", "", status.at("/alerts"));
    add("journal_bytes", "", status.at("/journal/bytes"));
    add("journal_dropped_total", "", status.at("/journal/dropped"));
    add("journal_outage_hours_left", "", status.at("/journal/outage_hours_left"));
    for (JsonNode radio : status.path("radios")) {
      add("radio_up", label("radio", radio.path("name")), radio.at("/up"));
    }
    status.path("sinks").forEach(this::addSink);
    nodes.forEach(node -> addNode(Json.toTree(node)));
  }

  void writeTo(OutputStream out) throws IOException {
    for (Map.Entry<String, StringBuilder> metric : linesByMetric.entrySet()) {
      String type = metric.getKey().endsWith("_total") ? "counter" : "gauge";
      out.write(("# TYPE " + metric.getKey() + " " + type + "\n").getBytes(UTF_8));
      out.write(metric.getValue().toString().getBytes(UTF_8));
    }
  }

  private void addSink(JsonNode sink) {
    String label = label("sink", sink.path("name"));
    add("sink_connected", label, sink.at("/connected"));
    add("sink_backlog", label, sink.at("/backlog"));
    add("sink_lag_seconds", label, sink.at("/lag_s"));
    add("sink_set_aside_total", label, sink.at("/set_aside"));
  }

  private void addNode(JsonNode node) {
    String label = label("node", node.path("id"));
    add("node_battery_volts", label, node.at("/battery_v"));
    add("node_battery_percent", label, node.at("/battery_percent"));
    add("node_days_left", label, node.at("/forecast/days_left"));
    add("node_rssi_dbm", label, node.at("/rssi_dbm"));
    add("node_duty_percent", label, node.at("/confirmed/duty_percent"));
    add("node_delivery_ratio", label, node.at("/delivery"));
    add("node_latency_p95_seconds", label, node.at("/latency_p95_s"));
  }

  private void add(String name, String label, JsonNode value) {
    String metric = "dormouse_" + name;
    StringBuilder lines = linesByMetric.computeIfAbsent(metric, unused -> new StringBuilder());
    if (value.isNumber() || value.isBoolean()) {
      String number = value.isBoolean() ? String.valueOf(value.asInt()) : value.asText();
      lines.append(metric).append(label).append(' ').append(number).append('\n');
    }
  }

  private static String label(String key, JsonNode value) {
    String text = value.asText().replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    return "{" + key + "=\"" + text + "\"}";
  }
}
