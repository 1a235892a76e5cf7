package io.dormouse.gateway.sink;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import io.dormouse.gateway.journal.Entry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Entries as flat JSON objects. */
final class EntryJson {
  private final JsonFactory factory =
      JsonFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();
  private final DateTimeFormatter times =
      new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

  /** What tells an entry from every other of its gateway, and is the same when it is sent again. */
  static String id(Entry entry) {
    return Long.toString(LineProtocol.nanos(entry.time()));
  }

  /**
   * The time and node, then the tags, the fields and the extras. A later name replaces an earlier.
   */
  byte[] of(Entry entry, Map<String, ?> extras) throws IOException {
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    members.put("time", times.format(entry.time()));
    members.put("node", entry.node());
    members.putAll(entry.tags());
    members.putAll(entry.fields());
    if (entry.kind() == Entry.Kind.READING && entry.urgent()) {
      members.put("critical", true);
    }
    members.putAll(extras);
    members.put("entry_id", id(entry));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(160);
    try (JsonGenerator json = factory.createGenerator(bytes)) {
      write(members, json);
    }
    return bytes.toByteArray();
  }

  private static void write(@Nullable Object value, JsonGenerator json) throws IOException {
    if (value == null || (value instanceof Double real && !Double.isFinite(real))) {
      json.writeNull();
    } else if (value instanceof Double real) {
      json.writeNumber(real);
    } else if (value instanceof Number whole) {
      json.writeNumber(whole.longValue());
    } else if (value instanceof Boolean flag) {
      json.writeBoolean(flag);
    } else if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> member : map.entrySet()) {
        json.writeFieldName(String.valueOf(member.getKey()));
        write(member.getValue(), json);
      }
      json.writeEndObject();
    } else if (value instanceof List<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        write(item, json);
      }
      json.writeEndArray();
    } else {
      json.writeString(value.toString());
    }
  }
}
