package io.dormouse.gateway.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.gateway.ops.Operation;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** An operation's answer as a person reads it: a table for a list, and an outline for the rest. */
final class AnswerFormatter {
  /** A heading and where its value is, for the lists that have more fields than fit a line. */
  private static final Map<Operation, List<String>> COLUMNS =
      Map.of(
          Operation.NODES,
          List.of(
              "id",
              "name",
              "group",
              "hops",
              "battery_v",
              "battery_percent",
              "forecast/days_left",
              "confirmed/duty_percent",
              "pending",
              "last_heard"),
          Operation.ROLLOUTS,
          List.of("id", "state", "scope", "settings", "changed", "nodes", "message"));

  private AnswerFormatter() {}

  static String forPeople(Operation operation, JsonNode answer) {
    if (!answer.isArray()) {
      return outline(answer, "").stripTrailing();
    }
    Set<String> fields = new LinkedHashSet<>();
    answer.forEach(row -> row.fieldNames().forEachRemaining(fields::add));
    return answer.isEmpty()
        ? "none"
        : table(answer, COLUMNS.getOrDefault(operation, List.copyOf(fields)));
  }

  private static String table(JsonNode items, List<String> columns) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        columns.stream()
            .map(column -> column.substring(column.indexOf('/') + 1).toUpperCase(Locale.ROOT))
            .toList());
    items.forEach(
        item -> rows.add(columns.stream().map(column -> inline(item.at("/" + column))).toList()));
    String format =
        IntStream.range(0, columns.size())
            .mapToObj(
                i ->
                    "%-"
                        + rows.stream().mapToInt(row -> row.get(i).length()).max().orElseThrow()
                        + "s")
            .collect(Collectors.joining("  "));
    return rows.stream()
        .map(row -> format.formatted(row.toArray()).stripTrailing())
        .collect(Collectors.joining("\n"));
  }

  private static String outline(JsonNode object, String indent) {
    StringBuilder text = new StringBuilder();
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      JsonNode value = field.getValue();
      text.append(indent).append(field.getKey()).append(':');
      if (value.isObject() && !value.isEmpty()) {
        text.append('\n').append(outline(value, indent + "  "));
      } else if (value.path(0).isContainerNode()) {
        text.append('\n');
        value.forEach(item -> text.append(indent).append("  - ").append(inline(item)).append('\n'));
      } else {
        text.append(' ').append(inline(value)).append('\n');
      }
    }
    return text.toString();
  }

  private static String inline(JsonNode value) {
    List<String> parts = new ArrayList<>();
    if (value.isObject()) {
      value
          .properties()
          .forEach(field -> parts.add(field.getKey() + "=" + inline(field.getValue())));
    } else if (value.isArray()) {
      value.forEach(item -> parts.add(inline(item)));
    } else if (!value.asText("").isEmpty()) {
      // What nodes and other operators wrote must not steer the terminal.
      parts.add(value.asText().replaceAll("\\p{Cc}", " "));
    }
    return parts.isEmpty() ? "-" : String.join(" ", parts);
  }
}
