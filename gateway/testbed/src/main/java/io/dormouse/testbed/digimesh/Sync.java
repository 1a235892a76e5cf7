package io.dormouse.testbed.digimesh;

import java.util.Comparator;

/**
 * A sync message.
 *
 * @param sequence rises with each change of the cycle
 * @param deployment whether the sender has just been powered up, and so knows no network
 */
record Sync(
    int sequence,
    boolean preferred,
    boolean alwaysOn,
    long serial,
    boolean deployment,
    long wokeAtMillis,
    long sleepMillis,
    long wakeMillis) {
  private static final Comparator<Sync> SENIORITY =
      Comparator.comparing(Sync::sequence)
          .thenComparing(Sync::preferred)
          .thenComparing(Sync::alwaysOn)
          .thenComparing(Sync::serial);

  boolean outranks(Sync other) {
    return SENIORITY.compare(this, other) > 0;
  }

  long periodMillis() {
    return sleepMillis + wakeMillis;
  }

  Sync at(long millis) {
    return new Sync(
        sequence, preferred, alwaysOn, serial, deployment, millis, sleepMillis, wakeMillis);
  }
}
