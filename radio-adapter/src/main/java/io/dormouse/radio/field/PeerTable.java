package io.dormouse.radio.field;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.Function;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Every node that this gateway has believed, in this run or an earlier one. */
final class PeerTable {
  private static final Logger LOG = LoggerFactory.getLogger(PeerTable.class);

  private final Map<NodeId, Peer> byId = new HashMap<>();
  private final Function<NodeId, SecretKeySpec> keys;
  private final DurableMap store;
  private final FieldListener listener;

  /** Reads back what {@code store} holds. */
  PeerTable(Function<NodeId, SecretKeySpec> keys, DurableMap store, FieldListener listener) {
    this.keys = keys;
    this.store = store;
    this.listener = listener;
    Map<String, String> stored = store.load();
    stored.keySet().stream()
        .filter(key -> key.startsWith(FrameCounters.KEY_PREFIX))
        .forEach(key -> restore(key.substring(FrameCounters.KEY_PREFIX.length()), stored));
  }

  @Nullable Peer get(NodeId node) {
    return byId.get(node);
  }

  Collection<Peer> all() {
    return byId.values();
  }

  /** The node's own key, which is kept only once the node is a peer. */
  SecretKeySpec keyOf(NodeId node) {
    Peer known = byId.get(node);
    return known == null ? keys.apply(node) : known.key;
  }

  Peer addSenderOf(Message first) {
    return add(
        first.origin(), new FrameCounters(first.origin(), store, ReplayWindow.firstHeard(first)));
  }

  private Peer add(NodeId node, FrameCounters counters) {
    Peer peer = new Peer(node, keys.apply(node), counters, new NodeDescription(node, listener));
    byId.put(node, peer);
    return peer;
  }

  private void restore(String id, Map<String, String> stored) {
    try {
      NodeId node = NodeId.parse(id);
      Peer peer =
          add(
              node,
              FrameCounters.restore(node, store, hex(stored.get(FrameCounters.KEY_PREFIX + id))));
      if (stored.containsKey(Peer.KEY_PREFIX + id)) {
        peer.restore(hex(stored.get(Peer.KEY_PREFIX + id)));
      }
    } catch (MalformedException | IllegalArgumentException e) {
      LOG.warn("The stored state of node {} is damaged, so it will be learnt again", id, e);
    }
  }

  private static WireReader hex(@Nullable String text) {
    return new WireReader(HexFormat.of().parseHex(requireNonNull(text)));
  }
}
