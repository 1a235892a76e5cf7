package io.dormouse.radio.sim;

import io.dormouse.analytics.model.Activity;
import java.time.Duration;
import java.util.stream.IntStream;

/**
 * The counters behind a node's reports. Delays and inter-arrival times are those of readings alone,
 * or the gateway's rules would react to their own commands.
 */
final class ActivityLog {
  private static final int QUEUE_SAMPLES = 5;

  int sent;
  int retries;
  int dropped;

  private final Mote mote;
  private final int[] queueSamples = new int[QUEUE_SAMPLES];
  private long samplesTaken;
  private RadioUsage usageAtStart = RadioUsage.NONE;
  private int received;
  private int readingsReceived;
  private long delaySum;
  private int arrivals;
  private long firstArrival;
  private long lastArrival;

  ActivityLog(Mote mote) {
    this.mote = mote;
  }

  void onReceived(QueuedPacket packet) {
    received++;
    if (packet.carriesReading()) {
      readingsReceived++;
      delaySum += packet.offeredAt - packet.queuedAt;
    }
  }

  /** A packet is about to enter the queue. */
  void onArrival(QueuedPacket packet) {
    sampleQueue();
    if (!packet.carriesReading()) {
      return;
    }
    lastArrival = mote.now();
    if (arrivals++ == 0) {
      firstArrival = lastArrival;
    }
  }

  /** Takes the samples that fell due while the queue had its present length. */
  void sampleQueue() {
    long due = mote.now() / (mote.site.timing.superframe / QUEUE_SAMPLES);
    for (long i = Math.max(samplesTaken, due - QUEUE_SAMPLES); i < due; i++) {
      queueSamples[(int) (i % QUEUE_SAMPLES)] = mote.queues.upward.size();
    }
    samplesTaken = due;
  }

  Activity sinceRestart() {
    sampleQueue();
    RadioUsage usage = mote.meter.usage().since(usageAtStart);
    return new Activity(
        Duration.ofNanos(usage.powered()),
        Duration.ofNanos(usage.receive()),
        Duration.ofNanos(usage.transmit()),
        Duration.ofNanos(usage.idle()),
        Duration.ofNanos(readingsReceived == 0 ? 0 : delaySum / readingsReceived),
        IntStream.range(0, QUEUE_SAMPLES)
            .mapToObj(i -> queueSamples[(int) ((samplesTaken + i) % QUEUE_SAMPLES)])
            .toList(),
        arrivals < 2 ? null : Duration.ofNanos((lastArrival - firstArrival) / (arrivals - 1)),
        received,
        sent,
        retries,
        dropped);
  }

  void restart() {
    usageAtStart = mote.meter.usage();
    sent = 0;
    retries = 0;
    dropped = 0;
    received = 0;
    readingsReceived = 0;
    delaySum = 0;
    arrivals = 0;
  }
}
