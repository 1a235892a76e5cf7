package io.dormouse.gateway.journal;

import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Scheduler;

/**
 * The loop's side of the journal. No call waits for the disk, unless the disk is megabytes behind.
 * The journal notices for itself when the wall clock steps, and corrects the entries' times.
 */
public interface Recorder {
  void append(Entry entry);

  /** A named part of the state that survives a restart, committed together with the entries. */
  DurableMap state(String name);

  /** The clock whose stamps this puts right, made from the scheduler if there is none. */
  @Internal
  default WallClock clock(Scheduler scheduler) {
    return new WallClock(scheduler);
  }
}
