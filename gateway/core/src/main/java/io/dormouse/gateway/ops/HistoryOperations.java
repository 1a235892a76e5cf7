package io.dormouse.gateway.ops;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.BadInputException;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.History;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** Operations that read the journal. They run on the caller's thread, so they hold up no report. */
final class HistoryOperations {
  private final History history;
  private final Supplier<Instant> clock;

  HistoryOperations(History history, Supplier<Instant> clock) {
    this.history = history;
    this.clock = clock;
  }

  Object series(Arguments arguments) {
    NodeId node = arguments.node();
    Instant to = arguments.optional(Parameter.TO, Arguments::time).orElseGet(clock);
    Instant from =
        arguments.optional(Parameter.FROM, Arguments::time).orElse(to.minus(Duration.ofDays(1)));
    if (!from.isBefore(to)) {
      throw Refusal.invalid("from: expected a time before " + to);
    }
    int points = arguments.whole(Parameter.POINTS, 1, 5000, 500);
    try {
      return Map.of(
          "reports",
          history.series(new History.Query(Entry.Kind.NODE_REPORT, node, from, to), points),
          "readings",
          history.series(new History.Query(Entry.Kind.READING, node, from, to), points));
    } catch (BadInputException tooMany) {
      throw Refusal.invalid(String.valueOf(tooMany.getMessage()));
    }
  }

  Object newest(Entry.Kind kind, Arguments arguments) {
    History.Query query = History.Query.of(kind, arguments.scope().node());
    return history.newest(query, arguments.whole(Parameter.LIMIT, 1, 5000, 100)).stream()
        .map(HistoryOperations::view)
        .toList();
  }

  private static Map<String, Object> view(Entry entry) {
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("time", entry.time());
    view.put("node", entry.node());
    view.putAll(entry.tags());
    view.putAll(entry.fields());
    return view;
  }
}
