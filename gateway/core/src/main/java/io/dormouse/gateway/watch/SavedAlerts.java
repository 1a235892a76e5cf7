package io.dormouse.gateway.watch;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.analytics.alert.Alert;
import io.dormouse.analytics.alert.AlertKind;
import io.dormouse.analytics.alert.Concern;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.DurableMap;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The firing alerts as JSON in the journal, so that a restart neither repeats nor forgets them. */
final class SavedAlerts {
  private static final Logger LOG = LoggerFactory.getLogger(SavedAlerts.class);

  private final ObjectMapper json = new ObjectMapper();
  private final DurableMap store;

  SavedAlerts(DurableMap store) {
    this.store = store;
  }

  List<Alert> load() {
    List<Alert> alerts = new ArrayList<>();
    store
        .load()
        .forEach(
            (id, text) -> {
              try {
                alerts.add(read(json.readTree(text)));
              } catch (JsonProcessingException | IllegalArgumentException | DateTimeException e) {
                LOG.warn("Dropping the unreadable alert {}: {}", id, e.getMessage());
                store.remove(id);
              }
            });
    return alerts;
  }

  void put(Alert alert) {
    store.put(alert.concern().id(), json.valueToTree(alert.toPlain()).toString());
  }

  void remove(Alert alert) {
    store.remove(alert.concern().id());
  }

  private static Alert read(JsonNode plain) {
    Concern concern =
        new Concern(
            AlertKind.named(plain.path("kind").asText()),
            plain.has("node") ? NodeId.parse(plain.path("node").asText()) : null,
            plain.path("part").asText());
    return new Alert(
        concern,
        plain.path("message").asText(),
        Instant.parse(plain.path("since").asText()),
        plain.path("acknowledged_by").textValue());
  }
}
