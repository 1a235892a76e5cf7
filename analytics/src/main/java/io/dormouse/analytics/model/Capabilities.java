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
 * @param mesh null unless the node is known to share the cycle of a DigiMesh network
 */
public record Capabilities(
    Kind kind,
    Set<Knob<?>> knobs,
    Range<DutyCycle> duty,
    Range<Integer> contentionWindow,
    List<Integer> txPowersDbm,
    @Nullable RadioTraits radio,
    @Nullable StockTraits stock,
    @Nullable MeshTraits mesh) {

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
    this(kind, knobs, duty, contentionWindow, txPowersDbm, radio, null, null);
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
    return new Capabilities(kind, knobs, duty, contentionWindow, txPowersDbm, radio, traits, mesh);
  }

  public Capabilities with(MeshTraits traits) {
    return new Capabilities(kind, knobs, duty, contentionWindow, txPowersDbm, radio, stock, traits);
  }

  /** Whether a knob has one value for this node and all others of its radio's mesh. */
  public boolean shares(Knob<?> knob) {
    return mesh != null && MeshTraits.SHARED.contains(knob);
  }

  /** Why policies must leave a knob alone. An operator may still set it, if it is supported. */
  public Optional<String> whyNotTuned(Knob<?> knob) {
    if (stock == null) {
      return Optional.empty();
    }
    Optional<String> bySketch =
        stock.sketch() && knob.equals(Knob.DUTY)
            ? Optional.of("a sketch drives the node, so no policy changes its sleep")
            : Optional.empty();
    return switch (stock.protocol()) {
      case ZIGBEE -> Optional.of("Zigbee nodes are only listened to");
      case DIGIMESH -> Optional.of("DigiMesh nodes are tuned only in synchronous sleep");
      case SYNCHRONOUS_DIGIMESH -> whyNotTunedInMesh(knob).or(() -> bySketch);
      case IEEE_802_15_4 -> bySketch;
    };
  }

  private Optional<String> whyNotTunedInMesh(Knob<?> knob) {
    if (!knob.equals(Knob.DUTY)) {
      return Optional.of("in a DigiMesh network, policies tune nothing but the cycle");
    }
    return mesh == null || mesh.policiesTuneCycle()
        ? Optional.empty()
        : Optional.of(
            "policies tune a DigiMesh network's cycle only with stock-nodes.mesh.tune-cycle");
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
