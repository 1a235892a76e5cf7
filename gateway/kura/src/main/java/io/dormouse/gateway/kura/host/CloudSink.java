package io.dormouse.gateway.kura.host;

import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.sink.Sink;
import java.io.IOException;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Publishes telemetry and alerts through one of Kura's cloud publishers, a message for each entry.
 * Once Kura has taken a message, its own store and retries see to it.
 */
final class CloudSink implements Sink {
  private static final String PUBLISHER = "cloudconnection.publisher.CloudPublisher";
  private static final Set<Entry.Kind> KINDS =
      Set.of(Entry.Kind.READING, Entry.Kind.NODE_REPORT, Entry.Kind.ALERT);

  private final Registry registry;
  private final String filter;
  private final String gatewayId;

  CloudSink(Registry registry, String filter, String gatewayId) {
    this.registry = registry;
    this.filter = filter;
    this.gatewayId = gatewayId;
  }

  @Override
  public boolean accepts(Entry.Kind kind) {
    return KINDS.contains(kind);
  }

  @Override
  public void send(List<Entry> entries) throws IOException {
    Service publisher =
        registry
            .find(PUBLISHER, filter)
            .orElseThrow(() -> new IOException("Kura has no cloud publisher " + filter));
    try {
      entries.forEach(entry -> publisher.call("publish", message(entry)));
    } catch (IllegalStateException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  @SuppressWarnings("JavaUtilDate") // Kura's payload takes nothing else.
  private Object message(Entry entry) {
    Map<String, Object> origin = new LinkedHashMap<>();
    origin.put("gateway", gatewayId);
    origin.put("node", Objects.toString(entry.node(), "gateway"));
    origin.put("series", entry.kind().name().toLowerCase(Locale.ROOT));

    Class<?> type = registry.type("message.KuraPayload").orElseThrow();
    Service payload = new Service(type, Reflection.create(type));
    payload.call("setTimestamp", Date.from(entry.time()));
    for (Map<String, ?> metrics : List.of(origin, entry.tags(), entry.fields())) {
      metrics.forEach((name, value) -> payload.call("addMetric", name, value));
    }
    // A publisher's topic may name these properties, as in $series/$node.
    return Reflection.create(
        registry.type("cloudconnection.message.KuraMessage").orElseThrow(),
        payload.instance(),
        origin);
  }
}
