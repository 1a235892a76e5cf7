package io.dormouse.analytics.model;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a node says that it can do.
 *
 * @param txPowersDbm the radio's power levels, ascending; empty if unknown
 * @param radio null for a node that does not describe its radio
 * @param stock null for a Dormouse node, and for a stock one of which nothing more is known
 */
public record Capabilities(
    Kind kind,
    Set<Knob<?>> knobs,
    Range<DutyCycle> duty,
    Range<Integer> contentionWindow,
    List<Integer> txPowersDbm,
    @Nullable RadioTraits radio,
    @Nullable StockTraits stock) {

  public Capabilities {
    knobs = Set.copyOf(knobs);
    txPowersDbm = List.copyOf(txPowersDbm);
  }

  public Capabilities(
      Kind kind,
      Set<Knob<?>> knobs,
      Range<DutyCycle> duty,
      Range<Integer> contentionWindow,
      List<Integer> txPowersDbm,
      @Nullable RadioTraits radio) {
    this(kind, knobs, duty, contentionWindow, txPowersDbm, radio, null);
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

  public Capabilities with(StockTraits traits) {
    return new Capabilities(kind, knobs, duty, contentionWindow, txPowersDbm, radio, traits);
  }

  /** Why policies must leave a knob alone. An operator may still set it, if it is supported. */
  public Optional<String> whyNotTuned(Knob<?> knob) {
    if (stock == null) {
      return Optional.empty();
    }
    return switch (stock.protocol()) {
      case ZIGBEE -> Optional.of("Zigbee nodes are only listened to");
      case DIGIMESH -> Optional.of("DigiMesh nodes are tuned only in synchronous sleep");
      case IEEE_802_15_4, SYNCHRONOUS_DIGIMESH ->
          stock.sketch() && knob.equals(Knob.DUTY)
              ? Optional.of("a sketch drives the node, so no policy changes its sleep")
              : Optional.empty();
    };
  }

  /** Null unless this is a stock node in cyclic sleep. */
  public @Nullable SleepCycle sleepCycle() {
    return stock == null ? null : stock.cycle();
  }

  /** The dialect that a node speaks. */
  public enum Kind {
    /** The field protocol. */
    DORMOUSE,
    /** I/O samples, payloads and remote AT commands. */
    STOCK_XBEE
  }
}
