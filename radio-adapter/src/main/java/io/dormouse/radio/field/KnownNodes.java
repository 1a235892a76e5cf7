package io.dormouse.radio.field;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.DurableMap;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Every node that has proved its key to this gateway, in this run or an earlier one. All of a
 * gateway's radios must share one, or a frame that is spent at one radio is still fresh at the
 * next. They must also share one scheduler, on whose thread it is used.
 */
public final class KnownNodes {
  private static final Logger LOG = LoggerFactory.getLogger(KnownNodes.class);

  private final Map<NodeId, KnownNode> byId = new HashMap<>();
  private final Set<String> withDamagedState = new HashSet<>();
  private final DurableMap store;

  /**
   * Restores the counters and routes that {@code store} holds under keys that start with "field/".
   */
  public KnownNodes(DurableMap store) {
    this.store = store;
    Map<String, String> stored = store.load();
    stored.keySet().stream()
        .filter(key -> key.startsWith(FrameCounters.KEY_PREFIX))
        .forEach(key -> restore(key.substring(FrameCounters.KEY_PREFIX.length()), stored));
  }

  boolean hasProvedItsKey(NodeId node) {
    return byId.containsKey(node)
        || (!withDamagedState.isEmpty() && withDamagedState.contains(node.toString()));
  }

  @Nullable KnownNode get(NodeId node) {
    return byId.get(node);
  }

  Collection<KnownNode> all() {
    return byId.values();
  }

  KnownNode addSenderOf(Message first) {
    // Such a row outlives its counters only in a damaged store, and is then out of date.
    store.remove(FrameCounters.MISSING_KEY_PREFIX + first.origin());
    return add(
        first.origin(), new FrameCounters(first.origin(), store, ReplayWindow.firstHeard(first)));
  }

  private KnownNode add(NodeId id, FrameCounters counters) {
    KnownNode node = new KnownNode(id, counters, store);
    byId.put(id, node);
    return node;
  }

  private void restore(String name, Map<String, String> stored) {
    try {
      NodeId id = NodeId.parse(name);
      KnownNode node =
          add(
              id,
              FrameCounters.restore(id, store, hex(stored.get(FrameCounters.KEY_PREFIX + name))));
      if (stored.containsKey(KnownNode.KEY_PREFIX + name)) {
        node.restore(hex(stored.get(KnownNode.KEY_PREFIX + name)));
      }
      String missing = stored.get(FrameCounters.MISSING_KEY_PREFIX + name);
      if (missing != null) {
        node.counters.restoreMissingReadings(missing);
      }
    } catch (MalformedException | IllegalArgumentException e) {
      withDamagedState.add(name);
      LOG.warn("The stored state of node {} is damaged, so it will be learnt again", name, e);
    }
  }

  private static WireReader hex(@Nullable String text) {
    return new WireReader(HexFormat.of().parseHex(requireNonNull(text)));
  }
}
