package io.dormouse.gateway.sink;

import java.io.IOException;

/**
 * A server has turned entries down, and the fault may be theirs or its own. Unless {@link
 * RefusalTriage} proves it theirs, this is an outage.
 */
final class UnclearRefusalException extends IOException {
  private final transient Proof proof;

  /**
   * What it takes to blame an entry.
   *
   * @param witnesses how many other entries the server must take, each at its first try; none if
   *     the sink has just seen for itself that the server is well
   * @param refusals how often the server must refuse the entry after each of those
   * @param ofEach whether the server says that it has refused every entry, which saves the search
   * @param whenProved tells the sink
   */
  record Proof(int witnesses, int refusals, boolean ofEach, Runnable whenProved) {
    /** The server shows no sign of health, so its refusal counts for nothing. */
    static final Proof IMPOSSIBLE = new Proof(Integer.MAX_VALUE, 0);

    Proof(int witnesses, int refusals) {
      this(witnesses, refusals, false, () -> {});
    }
  }

  UnclearRefusalException(String reason, Proof proof) {
    super(reason);
    this.proof = proof;
  }

  Proof proof() {
    return proof;
  }
}
