package io.dormouse.analytics.model;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a node's MAC did since its previous report. The interval restarts when settings change, so
 * it was all spent under one settings version.
 *
 * @param meanDelay from the sender's enqueue to its RTS, over the packets received; zero for none
 * @param queueSamples the queue's length at evenly spaced moments, oldest first
 * @param meanInterArrival between packets entering the queue; null for fewer than two
 * @param retries attempts that got no answer
 * @param dropped packets lost to a full queue or to the retry limit
 */
public record Activity(
    Duration interval,
    Duration receive,
    Duration transmit,
    Duration idle,
    Duration meanDelay,
    List<Integer> queueSamples,
    @Nullable Duration meanInterArrival,
    int packetsReceived,
    int packetsSent,
    int retries,
    int dropped) {

  public Activity {
    queueSamples = List.copyOf(queueSamples);
  }

  public Duration awake() {
    return receive.plus(transmit).plus(idle);
  }

  /** The share of the time awake that went to receiving and transmitting. */
  public double utilisation() {
    double awake = Durations.seconds(awake());
    return awake == 0 ? 0 : Durations.seconds(receive.plus(transmit)) / awake;
  }
}
