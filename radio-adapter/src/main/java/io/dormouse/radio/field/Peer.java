package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** The gateway's record of one node. */
final class Peer {
  static final String KEY_PREFIX = "field/node/";

  final NodeId id;
  final SecretKeySpec key;
  final FrameCounters counters;
  final PendingDownlink pending = new PendingDownlink(this);

  /**
   * Answers a frame with a spent number by the way that it came. That may be a node whose flash was
   * erased, or a replay, which must not steer or hold up anything else.
   */
  final PendingDownlink recovery = new PendingDownlink(this);

  NodeDescription description;

  /** The uptime at which the latest frame left the node, by its transit time. */
  Duration lastSentAt = Duration.ofDays(-1);

  Duration recoveryAllowedAt = Duration.ZERO;
  Scheduler.@Nullable Timer asking;
  private byte[] stored = {};

  Peer(NodeId id, SecretKeySpec key, FrameCounters counters, NodeDescription description) {
    this.id = id;
    this.key = key;
    this.counters = counters;
    this.description = description;
  }

  void stopAsking() {
    if (asking != null) {
      asking.cancel();
      asking = null;
    }
  }

  /** Stores the link and the description, if they have changed. */
  void save(DurableMap store) {
    byte[] facts = facts();
    if (!Arrays.equals(facts, stored)) {
      stored = facts;
      store.put(KEY_PREFIX + id, HexFormat.of().formatHex(facts));
    }
  }

  void restore(WireReader in) {
    Link known = new Link(in.address(), in.u8() != 0);
    pending.link = known.equals(new Link(id, false)) ? null : known;
    description.restore(in);
    stored = facts();
  }

  void erase(DurableMap store) {
    stored = new byte[0];
    store.remove(KEY_PREFIX + id);
  }

  private byte[] facts() {
    Link known = pending.link == null ? new Link(id, false) : pending.link;
    WireWriter out = new WireWriter().address(known.parent()).u8(known.direct() ? 1 : 0);
    description.write(out);
    return out.toBytes();
  }

  /**
   * A node's first step towards the gateway.
   *
   * @param direct whether that step reaches the coordinator
   */
  record Link(NodeId parent, boolean direct) {}
}
