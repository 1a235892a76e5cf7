package io.dormouse.gateway.simulation;

import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.radio.DurableMap;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Stands in for the journal where nothing need outlive the process. Entries go to a listener. */
public final class MemoryRecorder implements Recorder {
  private final Map<String, DurableMap> states = new HashMap<>();
  private final Consumer<Entry> listener;

  public MemoryRecorder(Consumer<Entry> listener) {
    this.listener = listener;
  }

  @Override
  public void append(Entry entry) {
    listener.accept(entry);
  }

  @Override
  public DurableMap state(String name) {
    return states.computeIfAbsent(name, unused -> DurableMap.inMemory());
  }
}
