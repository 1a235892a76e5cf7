package io.dormouse.config.schema;

/** A password, token or key, which stays out of logs unless it is asked for by name. */
public record Secret(String reveal) {
  static final String HIDDEN = "(hidden)";

  @Override
  public String toString() {
    return HIDDEN;
  }
}
