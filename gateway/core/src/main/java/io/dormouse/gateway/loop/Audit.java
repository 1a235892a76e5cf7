package io.dormouse.gateway.loop;

import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.gateway.json.Json;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The trail of changes: who, by which route, from what, to what. */
public final class Audit {
  private final Recorder recorder;
  private final Supplier<Instant> clock;

  Audit(Recorder recorder, Supplier<Instant> clock) {
    this.recorder = recorder;
    this.clock = clock;
  }

  /** Values other than text are stored as JSON. */
  public void record(
      Caller caller, String operation, Scope scope, @Nullable Object from, @Nullable Object to) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("who", caller.who());
    fields.put("route", caller.route());
    fields.put("scope", scope.toString());
    fields.put("from", text(from));
    fields.put("to", text(to));
    Map<String, String> tags = Map.of("operation", operation);
    recorder.append(new Entry(Entry.Kind.AUDIT, clock.get(), scope.node(), tags, fields, false));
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
