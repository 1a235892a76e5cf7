package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.DurableMap;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** What the gateway knows of one node, whichever radio has heard it. */
final class KnownNode {
  static final String KEY_PREFIX = "field/node/";

  final NodeId id;
  final FrameCounters counters;
  NodeDescription description;

  /** As its newest frame named it. */
  @Nullable Link link;

  /** The uptime at which the latest frame left the node, by its transit time. */
  Duration lastSentAt = Duration.ofDays(-1);

  /** Made when a reading of this boot is first worth asking for. */
  @Nullable ResendRequester requester;

  private final DurableMap store;
  private byte[] stored = {};

  KnownNode(NodeId id, FrameCounters counters, DurableMap store) {
    this.id = id;
    this.counters = counters;
    this.store = store;
    description = new NodeDescription(id);
  }

  /** Stores the way to the node and its description, if they have changed. */
  void save() {
    byte[] facts = facts();
    if (!Arrays.equals(facts, stored)) {
      stored = facts;
      store.put(KEY_PREFIX + id, HexFormat.of().formatHex(facts));
    }
  }

  void restore(WireReader in) {
    Link known = new Link(in.address(), in.u8() != 0);
    link = known.equals(new Link(id, false)) ? null : known;
    description.restore(in);
    stored = facts();
  }

  void stopRequesting() {
    if (requester != null) {
      requester.stop();
      requester = null;
    }
  }

  /** Drops all but the counters. */
  void forget() {
    stopRequesting();
    counters.forgetMissingReadings();
    link = null;
    description = new NodeDescription(id);
    stored = new byte[0];
    store.remove(KEY_PREFIX + id);
  }

  private byte[] facts() {
    Link known = link == null ? new Link(id, false) : link;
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
