package io.dormouse.analytics.auto;

/** The packets that a link has lately carried, and the attempts that went unanswered. */
record LinkRecord(double sent, double retries) {
  static final LinkRecord NONE = new LinkRecord(0, 0);

  /** Older packets fade out beyond this many. */
  private static final double MEMORY = 400;

  private static final double WORST = 0.02;
  private static final double SURPRISING_DEVIATIONS = 3.5;

  /**
   * The chance q that a frame and its answer both arrive. The RTS and the DATA each fail (1 − q) ÷
   * q times a packet.
   */
  double success() {
    return sent == 0 ? 1 : Math.max(WORST, 2 / (2 + retries / sent));
  }

  LinkRecord plus(LinkRecord other) {
    return new LinkRecord(sent + other.sent, retries + other.retries);
  }

  /** The same quality, with the weight of no more than so many packets. */
  LinkRecord atMost(double packets) {
    return sent <= packets ? this : new LinkRecord(packets, retries * packets / sent);
  }

  /** Whether chance cannot explain how a newer record differs, as when interference starts. */
  boolean isContradictedBy(LinkRecord newer) {
    if (sent == 0 || newer.sent == 0) {
      return false;
    }
    double q = Math.min(0.95, plus(newer).success());
    double deviation = Math.sqrt(2 * (1 - q) / (q * q) * (1 / sent + 1 / newer.sent));
    return Math.abs(newer.retries / newer.sent - retries / sent)
        > SURPRISING_DEVIATIONS * deviation;
  }

  LinkRecord followedBy(LinkRecord newer) {
    return isContradictedBy(newer) ? newer : plus(newer).atMost(MEMORY);
  }
}
