package io.dormouse.analytics.model;

import java.time.Duration;

/**
 * The timing and power of a node's radio, as its firmware declares them.
 *
 * @param listenWindow the window at default contention windows; it recurs every {@code listenWindow
 *     / duty}
 * @param superframe the period of the node's schedule, in which a whole number of windows open
 * @param slot one backoff slot
 * @param exchange RTS to ACK for a typical frame, without backoff
 * @param wakeUp the cost of each window in start-up time and clock guard
 */
public record RadioTraits(
    Duration listenWindow,
    Duration superframe,
    Duration slot,
    Duration exchange,
    Duration wakeUp,
    double transmitMw,
    double receiveMw,
    double idleMw,
    double sleepMw,
    int sensitivityDbm,
    int queueCapacity) {}
