package io.dormouse.gateway;

import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.json.Json;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The sections in which two settings differ, with secrets hidden, for the audit trail. */
record SettingsChange(Map<String, Object> from, Map<String, Object> to) {
  static SettingsChange between(Settings before, Settings after) {
    Map<String, Object> from = Json.toPlain(Settings.SCHEMA.toPlain(before));
    Map<String, Object> to = Json.toPlain(Settings.SCHEMA.toPlain(after));
    Set<String> same = new HashSet<>(from.keySet());
    same.removeIf(section -> !Objects.equals(from.get(section), to.get(section)));
    from.keySet().removeAll(same);
    to.keySet().removeAll(same);
    return new SettingsChange(from, to);
  }
}
