package io.dormouse.gateway.sink;

import java.io.IOException;

/** A server will never take some entry of a batch. It is found, set aside and not sent again. */
public final class RefusedException extends IOException {
  private final boolean wholeBatch;

  public RefusedException(String reason) {
    this(reason, false);
  }

  RefusedException(String reason, boolean wholeBatch) {
    super(reason);
    this.wholeBatch = wholeBatch;
  }

  /** Whether every entry is known to be refused, which saves the search. */
  boolean isOfWholeBatch() {
    return wholeBatch;
  }
}
