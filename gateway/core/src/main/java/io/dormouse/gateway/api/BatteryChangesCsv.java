package io.dormouse.gateway.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.gateway.json.Json;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The battery-change list as a spreadsheet opens it. */
final class BatteryChangesCsv {
  private static final List<String> COLUMNS =
      List.of(
          "change_by",
          "node",
          "name",
          "group",
          "empty_at",
          "days_left",
          "days_left_low",
          "days_left_high");

  /** What a spreadsheet would take for a formula, or for a number and so lose an id's zeros. */
  private static final Pattern NOT_TEXT =
      Pattern.compile("[=+@\\-\\t\\r].*|\\d+(e\\d+)?", Pattern.DOTALL);

  private BatteryChangesCsv() {}

  static String of(Iterable<?> changes) {
    // Without the byte-order mark, Excel reads names in the local code page.
    StringBuilder csv = new StringBuilder("\uFEFF" + String.join(",", COLUMNS) + "\r\n");
    for (Object line : changes) {
      JsonNode change = Json.toTree(line);
      csv.append(
              COLUMNS.stream()
                  .map(column -> cell(change.path(column)))
                  .collect(Collectors.joining(",")))
          .append("\r\n");
    }
    return csv.toString();
  }

  private static String cell(JsonNode value) {
    if (!value.isTextual()) {
      return value.asText("");
    }
    String text =
        NOT_TEXT.matcher(value.asText()).matches() ? "'" + value.asText() : value.asText();
    return '"' + text.replace("\"", "\"\"") + '"';
  }
}
