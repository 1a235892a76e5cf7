package io.dormouse.radio.field;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.DurableMap;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's guard against replay for one node, in both directions.
 *
 * <p>The window is stored with every frame, in the same commit as the frame's telemetry, so it
 * costs no sync of its own. The missing readings join that commit in a row of their own, when they
 * change. Downlink numbers are reserved in blocks, and used only once on disk.
 */
final class FrameCounters {
  static final String KEY_PREFIX = "field/counters/";
  static final String MISSING_KEY_PREFIX = "field/missing/";

  private static final int BLOCK = 128;

  /** The most frames that one pending downlink takes. */
  private static final int LONGEST_BURST = 32;

  private final String key;
  private final NodeId node;
  private final DurableMap store;
  private ReplayWindow current;
  private @Nullable ReplayWindow previous;
  private long used;
  private long reserved;
  private long durable;
  private String storedMissing = "";

  FrameCounters(NodeId node, DurableMap store, ReplayWindow window) {
    this.key = KEY_PREFIX + node;
    this.node = node;
    this.store = store;
    this.current = window;
  }

  static FrameCounters restore(NodeId node, DurableMap store, WireReader in) {
    FrameCounters counters = new FrameCounters(node, store, ReplayWindow.read(in));
    counters.reserved = in.number();
    counters.used = counters.reserved;
    return counters;
  }

  /** Takes the row of missing readings, unless it is of another boot than the counters. */
  void restoreMissingReadings(String row) {
    storedMissing = row;
    WireReader in = new WireReader(HexFormat.of().parseHex(row));
    if (in.number() == current.boot()) {
      current.readings().restoreMissing(in);
    }
  }

  void forgetMissingReadings() {
    current.readings().giveUp();
    saveMissingReadings();
  }

  /** The window of the node's latest boot. */
  ReplayWindow current() {
    return current;
  }

  /** Readings from just before a reboot may still be on their way, so two boots are kept. */
  boolean isFresh(Message message) {
    ReplayWindow window = windowOf(message.boot());
    return window == null ? message.boot() > current.boot() : window.isFresh(message.number());
  }

  /** Marks a fresh message as seen, and returns the window of its boot. */
  ReplayWindow spend(Message message) {
    if (message.boot() > current.boot()) {
      previous = current;
      current = new ReplayWindow(message.boot());
    }
    ReplayWindow window = requireNonNull(windowOf(message.boot()));
    window.spend(message.number());
    return window;
  }

  /** Skips the numbers that the node has already taken from some gateway. */
  boolean skipTo(long floor) {
    boolean behind = floor > used;
    used = Math.max(used, floor);
    return behind;
  }

  boolean canSend() {
    return used + LONGEST_BURST <= durable;
  }

  long nextNumber() {
    return ++used;
  }

  boolean runsLow() {
    return reserved - used < BLOCK / 2;
  }

  /** Stores the counters, with more downlink numbers if they run low. */
  void save(Runnable onReserved) {
    boolean low = runsLow();
    if (low) {
      reserved = used + BLOCK;
    }
    WireWriter out = new WireWriter();
    current.write(out);
    store.put(key, HexFormat.of().formatHex(out.number(reserved).toBytes()));
    saveMissingReadings();
    if (low) {
      long promised = reserved;
      store.whenDurable(
          () -> {
            durable = Math.max(durable, promised);
            onReserved.run();
          });
    }
  }

  private void saveMissingReadings() {
    String row = "";
    if (current.readings().isWorthStoring()) {
      WireWriter out = new WireWriter().number(current.boot());
      current.readings().writeMissing(out);
      row = HexFormat.of().formatHex(out.toBytes());
    }
    if (row.equals(storedMissing)) {
      return;
    }
    storedMissing = row;
    if (row.isEmpty()) {
      store.remove(MISSING_KEY_PREFIX + node);
    } else {
      store.put(MISSING_KEY_PREFIX + node, row);
    }
  }

  private @Nullable ReplayWindow windowOf(long boot) {
    if (boot == current.boot()) {
      return current;
    }
    return previous != null && previous.boot() == boot ? previous : null;
  }
}
