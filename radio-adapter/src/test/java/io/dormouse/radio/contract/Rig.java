package io.dormouse.radio.contract;

import io.dormouse.radio.ByteLink;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;

/** A virtual radio at the end of some line, and the passing of time, for the contract tests. */
interface Rig extends AutoCloseable {
  Scheduler scheduler();

  ScriptedAir air();

  /** The gateway's end of the line. */
  ByteLink link();

  /** Runs a task on the scheduler's thread. */
  void run(Runnable task);

  /** Lets time pass until the assertion holds. Only virtual time holds it to the limit. */
  void within(Duration limit, Runnable assertion);

  void resetRadio();

  /** Puts bytes on the line, towards the gateway. */
  void noise(byte[] bytes);

  void unplug();

  void plugIn();

  @Override
  void close();
}
