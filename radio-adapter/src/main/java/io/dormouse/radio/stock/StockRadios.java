package io.dormouse.radio.stock;

import static java.util.Objects.requireNonNullElse;

import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The radios of one gateway that hear stock nodes. They must share one scheduler, on whose thread
 * this is used.
 *
 * <p>A frame that several of them hear is read once, as soon as its first copy comes. One radio
 * reads all the frames of a node, whichever heard them, since a line of text may span several.
 */
public final class StockRadios {
  /** How much later than another a radio may hand over a frame. Stock frames have no numbers. */
  private static final Duration COPY_WINDOW = Duration.ofSeconds(2);

  /** More than a channel can carry in that time. */
  private static final int MOST_RECENT = 2048;

  final PayloadMemory payloadMemory;

  private final Set<StockDialect> radios = new HashSet<>();
  private final Map<NodeId, Home> homes = new HashMap<>();
  private final Deque<RecentFrame> recent = new ArrayDeque<>();

  public StockRadios() {
    this(PayloadMemory.shareOfHeap());
  }

  StockRadios(PayloadMemory payloadMemory) {
    this.payloadMemory = payloadMemory;
  }

  void add(StockDialect radio) {
    radios.add(radio);
  }

  void remove(StockDialect radio) {
    radios.remove(radio);
    homes.values().removeIf(home -> home.radio.equals(radio));
  }

  void forget(NodeId node) {
    homes.remove(node);
  }

  /** Notes a frame, and returns the radio that is to read it; empty if it is only a copy. */
  Optional<StockDialect> readerOf(StockDialect hearing, NodeId node, byte[] data, Duration now) {
    if (radios.size() < 2) {
      return Optional.of(hearing);
    }
    Home home = homes.computeIfAbsent(node, first -> new Home(hearing));
    if (home.radio.equals(hearing)) {
      home.deafSince = null;
    }
    if (isCopy(hearing, node, data, now)) {
      return Optional.empty();
    }
    if (!home.radio.equals(hearing)) {
      Duration deafSince = requireNonNullElse(home.deafSince, now);
      home.deafSince = deafSince;
      if (!home.radio.isUp() || isOld(deafSince, now)) {
        home.radio.release(node);
        home = new Home(hearing);
        homes.put(node, home);
      }
    }
    return Optional.of(home.radio);
  }

  /** A node may well say the same twice, so each radio has only one copy of each frame. */
  private boolean isCopy(StockDialect hearing, NodeId node, byte[] data, Duration now) {
    while (recent.size() >= MOST_RECENT || (!recent.isEmpty() && isOld(recent.element().at, now))) {
      recent.remove();
    }
    for (RecentFrame frame : recent) {
      if (frame.node.equals(node)
          && Arrays.equals(frame.data, data)
          && frame.heardBy.add(hearing)) {
        return true;
      }
    }
    recent.add(new RecentFrame(node, data, now, hearing));
    return false;
  }

  private static boolean isOld(Duration at, Duration now) {
    return now.minus(at).compareTo(COPY_WINDOW) > 0;
  }

  /** The radio that reads a node's frames. */
  private static final class Home {
    final StockDialect radio;

    /** Since when only other radios have heard the node. */
    @Nullable Duration deafSince;

    Home(StockDialect radio) {
      this.radio = radio;
    }
  }

  private static final class RecentFrame {
    final NodeId node;
    final byte[] data;
    final Duration at;
    final Set<StockDialect> heardBy = new HashSet<>();

    RecentFrame(NodeId node, byte[] data, Duration at, StockDialect first) {
      this.node = node;
      this.data = data;
      this.at = at;
      heardBy.add(first);
    }
  }
}
