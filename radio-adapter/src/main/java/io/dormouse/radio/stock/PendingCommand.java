package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/** A command on its way to being confirmed. */
final class PendingCommand {
  /** A module that accepts a value this often and still reads back another will never take it. */
  private static final int WRITES = 4;

  private final int version;
  private NodeSettings settings;
  private final Set<AtParameter> refused = EnumSet.noneOf(AtParameter.class);
  private final Map<Map.Entry<AtParameter, Long>, Integer> writes = new HashMap<>();
  private boolean applied;

  PendingCommand(int version, NodeSettings settings) {
    this.version = version;
    this.settings = settings;
  }

  int version() {
    return version;
  }

  boolean is(int otherVersion, NodeSettings otherSettings) {
    return version == otherVersion && settings.equals(otherSettings);
  }

  /** The settings that have not been refused. */
  NodeSettings open() {
    return settings.only(knob -> !refused.contains(KnobMapping.PARAMETERS.get(knob)));
  }

  Set<Knob<?>> refused(Capabilities capabilities, NodeSettings inForce) {
    NodeSettings taken = open().only(capabilities::supports);
    return Set.copyOf(settings.differingFrom(inForce).only(knob -> !taken.has(knob)).knobs());
  }

  void restate(UnaryOperator<DutyCycle> restated) {
    settings = settings.map(Knob.DUTY, restated);
  }

  void refuse(AtParameter parameter) {
    refused.add(parameter);
  }

  /** Whether AC was acknowledged after the last write, so that what is read is also in force. */
  boolean isApplied() {
    return applied;
  }

  void onWriting() {
    applied = false;
  }

  void onApplied(Map<AtParameter, Long> values) {
    applied = true;
    values.forEach(
        (parameter, value) -> writes.merge(Map.entry(parameter, value), 1, Integer::sum));
  }

  void refuseHopeless(Map<AtParameter, Long> stillToWrite) {
    stillToWrite.entrySet().stream()
        .filter(value -> writes.getOrDefault(value, 0) >= WRITES)
        .forEach(value -> refuse(value.getKey()));
  }
}
