package io.dormouse.config.internal;

import io.dormouse.config.BadInputException;

/** Limits that follow from the size of the heap, so that too large an input is refused in words. */
public final class Heap {
  private static final double SHARE_FOR_INPUT = 0.6;

  private Heap() {}

  /** What a command may fill with its input. The rest is for the program and the collector. */
  public static long bytesForInput() {
    return (long) (SHARE_FOR_INPUT * Runtime.getRuntime().maxMemory());
  }

  /** Says that something exceeds such a limit, and how to raise it. */
  public static BadInputException refusal(String what) {
    return new BadInputException(
        "%s in a heap of %d MB; JAVA_OPTS sets a larger one, as with -Xmx2g"
            .formatted(what, Runtime.getRuntime().maxMemory() >> 20));
  }
}
