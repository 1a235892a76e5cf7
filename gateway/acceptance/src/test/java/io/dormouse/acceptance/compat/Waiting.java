package io.dormouse.acceptance.compat;

import io.dormouse.acceptance.load.GatewayProcess;
import java.util.function.BooleanSupplier;

/** Waits in a way that says what never happened. */
final class Waiting {
  private Waiting() {}

  /** Fails with {@code what} and the gateway's log if the gateway dies or takes too long. */
  static void until(GatewayProcess gateway, String what, BooleanSupplier done) {
    try {
      gateway.child().awaitUntil(done);
    } catch (AssertionError e) {
      throw new AssertionError("It did not happen that " + what + ": " + e.getMessage(), e);
    }
  }
}
