package io.dormouse.radio.stock;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.DurableMap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** What a restart must not forget about the modules of a mesh, because no module can tell it. */
final class MeshStore {
  private final DurableMap store;
  private final Map<String, String> notes;

  MeshStore(DurableMap store) {
    this.store = store;
    notes = new HashMap<>(store.load());
  }

  Optional<Long> get(Note note, NodeId module) {
    return Optional.ofNullable(notes.get(key(note, module))).map(Long::parseLong);
  }

  boolean has(Note note, NodeId module) {
    return get(note, module).isPresent();
  }

  void put(Note note, NodeId module, long value) {
    notes.put(key(note, module), Long.toString(value));
    store.put(key(note, module), Long.toString(value));
  }

  void remove(Note note, NodeId module) {
    if (notes.remove(key(note, module)) != null) {
      store.remove(key(note, module));
    }
  }

  void forget(NodeId module) {
    Arrays.stream(Note.values()).forEach(note -> remove(note, module));
  }

  void whenDurable(Runnable task) {
    store.whenDurable(task);
  }

  private static String key(Note note, NodeId module) {
    return "mesh/" + note.name().toLowerCase(Locale.ROOT) + "/" + module;
  }

  /** The names are stored, so they must stay. */
  enum Note {
    /** Values may be queued on the module, which its next AC would apply. */
    WRITING,
    /** Its SO before Dormouse changed it, which a power cycle brings back. */
    FOUND_OPTIONS,
    /** Its PL before Dormouse changed it, which a power cycle brings back. */
    FOUND_POWER,
    /** The PL to go back to, until the whole network has answered at the lower one. */
    LOWERED_FROM,
    /** If it may coordinate: the sleep time, in ms, that it ran when its power was lowered. */
    LOWERED_AT_SLEEP,
    /** The wake time that goes with it. */
    LOWERED_AT_WAKE,
    /** The lower power has failed its trial, and must go back whatever is heard later. */
    TRIAL_FAILED,
    /** It has stopped being preferred, for a successor that has yet to take over. */
    STEPPED_DOWN,
    /** On the gateway's module: the period, in ms, with which the network was found. */
    FOUND_PERIOD,
    /** On the gateway's module: the period before the latest change of cycle. */
    PERIOD_BEFORE,
    /** On the gateway's module: the period after it. */
    PERIOD_AFTER,
    /** On the gateway's module: the wake time, in ms, with which the network was found. */
    FOUND_WAKE,
    /** On the gateway's module: the wake time before the latest change of cycle. */
    WAKE_BEFORE,
    /** On the gateway's module: the wake time after it. */
    WAKE_AFTER
  }
}
