package io.dormouse.analytics.auto;

/** The packets that a link has lately carried, and the attempts that went unanswered. */
record LinkRecord(double sent, double retries) {
  static final LinkRecord NONE = new LinkRecord(0, 0);

  /** What the past still weighs once it has been contradicted, in packets. */
  static final double DOUBTED = 2;

  /** Older packets fade out beyond this many. */
  private static final double MEMORY = 1000;

  private static final double WORST = 0.02;

  /** The log-likelihood ratio from which two records are of different links. */
  private static final double CLEAR = 10;

  /**
   * The chance q that a frame and its answer both arrive. A packet needs two such handshakes, RTS
   * with CTS and DATA with ACK, and each failure is a retry.
   */
  double success() {
    return sent == 0 ? 1 : Math.max(WORST, 2 * sent / (2 * sent + retries));
  }

  LinkRecord plus(LinkRecord other) {
    return new LinkRecord(sent + other.sent, retries + other.retries);
  }

  LinkRecord times(double weight) {
    return new LinkRecord(sent * weight, retries * weight);
  }

  /** The same quality, with the weight of no more than so many packets. */
  LinkRecord atMost(double packets) {
    return sent <= packets ? this : times(packets / sent);
  }

  /** Both records together; or mostly the newer, if chance cannot explain how it differs. */
  LinkRecord followedBy(LinkRecord newer) {
    LinkRecord both = plus(newer);
    boolean changed = logLikelihood() + newer.logLikelihood() - both.logLikelihood() > CLEAR;
    return (changed ? atMost(DOUBTED).plus(newer) : both).atMost(MEMORY);
  }

  private double logLikelihood() {
    double attempts = 2 * sent + retries;
    return sent == 0 || retries == 0
        ? 0
        : 2 * sent * Math.log(2 * sent / attempts) + retries * Math.log(retries / attempts);
  }
}
