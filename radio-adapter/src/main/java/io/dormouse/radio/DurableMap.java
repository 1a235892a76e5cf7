package io.dormouse.radio;

import java.util.LinkedHashMap;
import java.util.Map;

/** Small named values that outlive the process, such as replay counters. Writes never block. */
public interface DurableMap {
  /** What earlier runs left. Read it once, at start. */
  Map<String, String> load();

  void put(String key, String value);

  void remove(String key);

  /** Runs a task on the scheduler's thread once all earlier writes are on disk. */
  void whenDurable(Runnable task);

  /** A map that lasts as long as the object does, for simulated runs and tests. */
  static DurableMap inMemory() {
    Map<String, String> values = new LinkedHashMap<>();
    return new DurableMap() {
      @Override
      public Map<String, String> load() {
        return new LinkedHashMap<>(values);
      }

      @Override
      public void put(String key, String value) {
        values.put(key, value);
      }

      @Override
      public void remove(String key) {
        values.remove(key);
      }

      @Override
      public void whenDurable(Runnable task) {
        task.run();
      }
    };
  }
}
