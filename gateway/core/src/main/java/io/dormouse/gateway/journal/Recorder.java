package io.dormouse.gateway.journal;

import io.dormouse.radio.DurableMap;
import java.time.Duration;

/** The loop's side of the journal. No call waits for the disk. */
public interface Recorder {
  void append(Entry entry);

  /** A named part of the state that survives a restart, committed together with the entries. */
  DurableMap state(String name);

  /** The wall clock has stepped, so what this run stamped before now is off by {@code step}. */
  void clockStepped(Duration step);
}
