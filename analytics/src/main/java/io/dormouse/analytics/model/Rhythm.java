package io.dormouse.analytics.model;

import java.time.Duration;

/**
 * Learns the longest pause that belongs to a node's habits. It looks back a day or more, so it
 * holds the slower of two rates and the pause between bursts of any length. A far longer pause is
 * an outage until it recurs. All times are in milliseconds, and count only while the gateway
 * listens.
 *
 * @param watched the sum of all pauses
 * @param pauses how many there have been, up to {@link #LEAST_PAUSES}
 * @param longest the longest habitual pause of this era
 * @param longestBefore the same of the era before
 * @param eraEnds the value of {@code watched} at which the next era begins
 */
record Rhythm(
    long watched, int pauses, long longest, long longestBefore, long eraEnds, Outages outages) {
  /** Frames that follow each other sooner are one message. */
  static final long SHORTEST_PAUSE = 950;

  /** The few frames that many sketches send as they start show no rhythm. */
  private static final int LEAST_PAUSES = 8;

  private static final long LEAST_WATCHED = Duration.ofMinutes(1).toMillis();

  /** Longer than a day, so that a node's night is remembered through its day. */
  private static final long ERA = Duration.ofHours(25).toMillis();

  /** One lost frame, with jitter, makes a pause this many times as long. */
  private static final double HABITUAL = 2.25;

  static final Rhythm UNKNOWN = new Rhythm(0, 0, 0, 0, ERA, Outages.NONE);

  /** Goes on from what an earlier run has learnt. */
  static Rhythm resumed(long usual) {
    return new Rhythm(ERA, LEAST_PAUSES, 0, usual, ERA + era(usual), Outages.NONE);
  }

  Rhythm plus(long pause) {
    long now = watched + pause;
    int count = Math.min(pauses + 1, LEAST_PAUSES);
    boolean farTooLong = isKnown() ? pause > HABITUAL * expected() : pause >= LEAST_WATCHED;
    if (farTooLong && !outages.resemble(pause)) {
      Outages more = new Outages(pause, outages.last, now + trustIn(pause));
      return new Rhythm(now, count, isKnown() ? longest : 0, longestBefore, eraEnds + pause, more);
    }
    return now < eraEnds
        ? new Rhythm(now, count, Math.max(longest, pause), longestBefore, eraEnds, outages)
        : new Rhythm(now, count, pause, longest, now + era(Math.max(longest, pause)), outages);
  }

  /** The longest pause that is known to be a habit; 0 until there is one. */
  long usual() {
    return isKnown() ? Math.max(longest, longestBefore) : 0;
  }

  /** The same, or a longer one that has just ended and may be the first of a new habit. */
  long expected() {
    return Math.max(usual(), watched <= outages.trustedUntil ? outages.last : 0);
  }

  /**
   * For how long to reckon with a far longer pause. The node may have slowed down, which its next
   * frames show. If it has paused for longer than it was watched, it may also send in bursts.
   */
  private long trustIn(long pause) {
    return pause > watched && pause <= ERA ? pause : (long) (HABITUAL * usual());
  }

  private boolean isKnown() {
    return pauses >= LEAST_PAUSES || watched >= LEAST_WATCHED;
  }

  private static long era(long usual) {
    return Math.max(ERA, LEAST_PAUSES * usual);
  }

  /** The last two pauses that were far too long. Two, since a node may have three rates. */
  record Outages(long last, long beforeLast, long trustedUntil) {
    static final Outages NONE = new Outages(0, 0, 0);

    /** A timer repeats a pause to within a tenth, which two accidents seldom do. */
    boolean resemble(long pause) {
      return Math.min(Math.abs(pause - last), Math.abs(pause - beforeLast)) <= pause / 10;
    }
  }
}
