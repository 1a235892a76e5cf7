package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.xbee.AtCommand;
import io.dormouse.radio.xbee.AtReply;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.Identity;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Keeps the coordinator's SP, which sets how long it holds a message, as long as its sleepers'.
 *
 * <p>It is only ever raised, since one node that missed a shorter period would be out of reach. It
 * is never saved on the module, so it is remembered here and set again after a reset.
 */
final class CoordinatorHoldTime {
  private static final String KEYS = "stock/sleep-period/";

  private final XBeeCoordinator coordinator;
  private final DurableMap store;
  private final Map<String, String> raised;

  CoordinatorHoldTime(XBeeCoordinator coordinator, DurableMap store) {
    this.coordinator = coordinator;
    this.store = store;
    raised = new HashMap<>(store.load());
    raised.keySet().removeIf(key -> !key.startsWith(KEYS));
  }

  /** The longest sleep that can be covered; zero if the module is no 802.15.4 coordinator. */
  private Duration reachableSleep() {
    Identity module = coordinator.identity();
    return module.protocol() == StockTraits.Protocol.IEEE_802_15_4
            && module.parameter("CE").orElse(0L) == 1
            && module.parameter("SP").isPresent()
        ? module.generation().orElse(Generation.XBEE3).longestReachableSleep()
        : Duration.ZERO;
  }

  /**
   * The sleeps at which a node can be reached. An S1 coordinator sends at once for its ST after any
   * frame, so it holds nothing for a node that wakes briefly, and again within that time.
   */
  Range<Duration> reachableSleeps(SleepModel node) {
    boolean narrow =
        node.wake() == StockTraits.Wake.BRIEF
            && coordinator.identity().generation().equals(Optional.of(Generation.S1));
    Duration longest = reachableSleep();
    return new Range<>(
        narrow ? Durations.min(directWindow().multipliedBy(2), longest) : Duration.ZERO, longest);
  }

  /** How many messages may be held at once. Where there are several, one is left for data. */
  int slots() {
    return Math.max(
        1, coordinator.identity().generation().orElse(Generation.S1).heldMessages() - 1);
  }

  /** For so long after a delivery the module sends at once, even to a node that is asleep. */
  Duration directWindow() {
    return Duration.ofMillis(coordinator.identity().parameter("ST").orElse(0L) & 0xFF_FFFF);
  }

  /** Covers a sleep period as far as the module can, and says whether that is done. */
  void cover(Duration sleep, Consumer<Boolean> done) {
    long tens = Durations.min(sleep, reachableSleep()).toMillis() / 10;
    if (tens <= coordinator.identity().parameter("SP").orElse(0L)) {
      done.accept(coordinator.isUp());
      return;
    }
    // Another visit's higher value may be under way, and must not be undone.
    String key = key();
    long highest = Math.max(tens, remembered());
    raised.put(key, Long.toString(highest));
    store.put(key, Long.toString(highest));
    coordinator.local(
        AtCommand.set("SP", highest),
        reply -> store.whenDurable(() -> done.accept(reply.status() == AtReply.Status.OK)));
  }

  /** Puts back what an earlier command needed, which the nodes that it tuned still do. */
  void restore() {
    cover(Duration.ofMillis(10 * remembered()), done -> {});
  }

  /** For when a node is out of reach: the module may have reset without a word. */
  void verify() {
    if (remembered() > 0) {
      coordinator.local(AtCommand.of("SP"), reply -> restore());
    }
  }

  private long remembered() {
    return Long.parseLong(raised.getOrDefault(key(), "0"));
  }

  private String key() {
    return KEYS + "%08x".formatted(coordinator.identity().parameter("SL").orElse(0L));
  }
}
