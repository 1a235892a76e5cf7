package io.dormouse.analytics.model;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a node says that it can do.
 *
 * @param txPowersDbm the radio's power levels, ascending; empty if unknown
 * @param radio null for a node that does not describe its radio
 */
public record Capabilities(
    Kind kind,
    Set<Knob<?>> knobs,
    Range<DutyCycle> duty,
    Range<Integer> contentionWindow,
    List<Integer> txPowersDbm,
    @Nullable RadioTraits radio) {

  public Capabilities {
    knobs = Set.copyOf(knobs);
    txPowersDbm = List.copyOf(txPowersDbm);
  }

  /** A node that has been heard but has not described itself, so nothing can be set on it. */
  public static Capabilities unknown(Kind kind) {
    return new Capabilities(
        kind,
        Set.of(),
        new Range<>(DutyCycle.LEAST, DutyCycle.ALWAYS_ON),
        new Range<>(0, 1023),
        List.of(),
        null);
  }

  public boolean supports(Knob<?> knob) {
    return knobs.contains(knob);
  }

  /** The dialect that a node speaks. */
  public enum Kind {
    /** The field protocol. */
    DORMOUSE,
    /** I/O samples and remote AT commands. */
    STOCK_XBEE
  }
}
