package io.dormouse.analytics.model;

import org.jspecify.annotations.Nullable;

/**
 * What a stock XBee has shown of itself beyond its knobs. It is stored as JSON, so its names must
 * stay.
 *
 * @param sketch whether it sends payloads, which takes a program beside or inside the module
 * @param wake as its samples have shown; null while only its model's guide can tell
 * @param cycle null unless it is known to be in cyclic sleep
 */
public record StockTraits(
    Protocol protocol,
    boolean sketch,
    Pace pace,
    Answering answering,
    @Nullable Wake wake,
    @Nullable SleepCycle cycle) {

  /** What the module's firmware speaks. */
  public enum Protocol {
    IEEE_802_15_4("802.15.4"),
    DIGIMESH("DigiMesh"),
    /** DigiMesh in which all nodes sleep and wake together. */
    SYNCHRONOUS_DIGIMESH("DigiMesh in synchronous sleep"),
    ZIGBEE("Zigbee");

    private final String label;

    Protocol(String label) {
      this.label = label;
    }

    @Override
    public String toString() {
      return label;
    }
  }

  /** When a node speaks, and so what its silence means. */
  public enum Pace {
    UNKNOWN,
    REGULAR,
    /** Only when something happens, so that silence means nothing. */
    EVENTS
  }

  /** Whether a quiet node can be asked if it is there. */
  public enum Answering {
    /** It may be out of reach while all is well. */
    UNRELIABLY,
    RELIABLY,
    /** It used to, and has now left several questions unanswered. */
    NO_LONGER
  }

  /** How long a sleeper stays awake when it is sent nothing. */
  public enum Wake {
    /** Just long enough to sample and poll. */
    BRIEF,
    /** For ST, with one frame of samples. */
    IDLING,
    /** For ST, with a sample at each IR. */
    SAMPLING,
    /** Each sample restarts ST, so that it never falls asleep. */
    ENDLESS
  }
}
