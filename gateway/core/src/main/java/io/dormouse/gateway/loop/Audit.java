package io.dormouse.gateway.loop;

import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.json.Json;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The trail of changes: who, by which route, from what, to what. */
public final class Audit {
  private final ControlLoop loop;

  public Audit(ControlLoop loop) {
    this.loop = loop;
  }

  /** Values other than text are stored as JSON. */
  public void record(
      Caller caller, String operation, Scope scope, @Nullable Object from, @Nullable Object to) {
    Map<String, Object> fields =
        Map.of(
            "who",
            caller.who(),
            "route",
            caller.route(),
            "scope",
            scope.toString(),
            "from",
            text(from),
            "to",
            text(to));
    loop.recorder()
        .append(
            new Entry(
                Entry.Kind.AUDIT,
                loop.now(),
                scope.node(),
                Map.of("operation", operation),
                fields,
                false));
  }

  private static String text(@Nullable Object value) {
    return value == null ? "" : value instanceof String text ? text : Json.write(value);
  }

  /**
   * Who asks for a change.
   *
   * @param route such as "mqtt" or "http from 10.0.0.7"
   */
  public record Caller(String who, String route) {}
}
