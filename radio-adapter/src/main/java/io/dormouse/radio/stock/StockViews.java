package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.StockTraits;
import java.util.LinkedHashMap;
import java.util.Map;

/** What an operator is shown of a stock node, beside what every node has. */
final class StockViews {
  private StockViews() {}

  static Map<String, Object> of(StockNode node) {
    Map<String, Object> module = new LinkedHashMap<>();
    node.atValues.firmware().ifPresent(firmware -> module.put("model", firmware.model()));
    module.put("protocol", node.protocol.toString());
    if (!node.identifier.isEmpty()) {
      module.put("identifier", node.identifier);
    }
    module.put("sketch", node.sketch);
    module.put(
        "speaks",
        switch (node.pace()) {
          case UNKNOWN -> "unknown";
          case REGULAR -> "regularly";
          case EVENTS -> "on-events";
        });
    module.put("answers_when_quiet", node.answering == StockTraits.Answering.RELIABLY);
    if (node.cycle != null) {
      module.put("awake_s", Durations.seconds(node.cycle.awake()));
      module.put("sleep_s", Durations.seconds(node.cycle.sleep()));
    }
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("module", module);
    view.put("readings", node.channels.describe());
    view.put("values_skipped", node.channels.skipped);
    if (node.payloads != null) {
      view.put("payload", node.payloads.describe());
    }
    if (node.batteryImplausible) {
      view.put(
          "battery_hint",
          "its battery's channel gives what no battery has; check battery.volts-per-count");
    }
    return view;
  }
}
