package io.dormouse.gateway.ops;

import java.util.function.Supplier;

/** A request that was not carried out, or not stored. The message says what to do. */
public final class Refusal extends RuntimeException {
  private final int status;

  /** The status is HTTP's, which tells the kinds of refusal apart on every route. */
  public Refusal(int status, String message) {
    super(message);
    this.status = status;
  }

  public static Refusal invalid(String message) {
    return new Refusal(400, message);
  }

  public static Refusal notFound(String message) {
    return new Refusal(404, message);
  }

  static Refusal conflict(String message) {
    return new Refusal(409, message);
  }

  /** Runs a check that throws {@code IllegalArgumentException}, and refuses with its message. */
  static <T> T unlessValid(String prefix, Supplier<T> check) {
    try {
      return check.get();
    } catch (IllegalArgumentException e) {
      throw invalid(prefix + e.getMessage());
    }
  }

  public int status() {
    return status;
  }
}
