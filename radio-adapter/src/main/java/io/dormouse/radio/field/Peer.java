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
  final Counters counters;
  Dossier dossier;
  @Nullable Link link;
  Errands errands = Errands.NONE;

  /** What the coordinator is sending now, to be put back if it fails. */
  Errands leaving = Errands.NONE;

  /** The uptime at which the latest frame left the node, by its transit time. */
  Duration lastSentAt = Duration.ofDays(-1);

  Duration heardErrandAllowedAt = Duration.ZERO;
  Scheduler.@Nullable Timer asking;
  private byte[] stored = {};

  Peer(NodeId id, SecretKeySpec key, Counters counters, Dossier dossier) {
    this.id = id;
    this.key = key;
    this.counters = counters;
    this.dossier = dossier;
  }

  void stopAsking() {
    if (asking != null) {
      asking.cancel();
      asking = null;
    }
  }

  /** Stores the link and the dossier, if they have changed. */
  void save(DurableMap store) {
    byte[] facts = facts();
    if (!Arrays.equals(facts, stored)) {
      stored = facts;
      store.put(KEY_PREFIX + id, HexFormat.of().formatHex(facts));
    }
  }

  void restore(WireReader in) {
    Link known = new Link(in.address(), in.u8() != 0);
    link = known.equals(new Link(id, false)) ? null : known;
    dossier.restore(in);
    stored = facts();
  }

  void erase(DurableMap store) {
    stored = new byte[0];
    store.remove(KEY_PREFIX + id);
  }

  private byte[] facts() {
    Link known = link == null ? new Link(id, false) : link;
    WireWriter out = new WireWriter().address(known.parent()).u8(known.direct() ? 1 : 0);
    dossier.write(out);
    return out.toBytes();
  }

  /**
   * A node's first step towards the gateway.
   *
   * @param direct whether that step reaches the coordinator
   */
  record Link(NodeId parent, boolean direct) {}
}
