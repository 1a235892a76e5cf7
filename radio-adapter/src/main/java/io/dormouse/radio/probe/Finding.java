package io.dormouse.radio.probe;

/** What a probe found on a port. */
public sealed interface Finding {
  /**
   * A radio that the gateway can use as it is.
   *
   * @param abilities its firmware, and what Dormouse can do with it
   */
  record Ready(Guess guess, String description, String abilities) implements Finding {
    public Ready(Guess guess, String description) {
      this(guess, description, "");
    }
  }

  /** A radio that answers, but needs another mode or other firmware first. */
  record Unfit(Guess guess, String cause) implements Finding {}

  /** The port cannot be opened, or nothing on it answers. */
  record Nothing(String cause) implements Finding {}
}
