package io.dormouse.radio.field;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.FieldListener.Rejection;
import io.dormouse.radio.time.Backoff;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** The gateway's half of the protocol on one radio, once it has a key. */
final class GatewayEndpoint {
  /** How far transit times may be out, over a route and a serial line. */
  private static final Duration TRANSIT_SLACK = Duration.ofSeconds(2);

  /** Only these get the benefit of that doubt. */
  private static final int RECENT_FRAMES = 4;

  private static final Duration BETWEEN_RECOVERIES = Duration.ofMinutes(5);
  private static final Duration FIRST_ASK = Duration.ofSeconds(10);
  private static final Duration LONGEST_ASK = Duration.ofMinutes(30);
  private static final int MOST_ASKS = 12;

  private final Scheduler scheduler;
  private final SiteKey siteKey;
  private final FieldListener listener;
  private final Signer signer = new Signer();
  private final SecretKeySpec linkKey;
  private final KnownNodes nodes;
  private final Map<NodeId, Peer> peers = new HashMap<>();
  private final Downlink downlink;
  private final ResendQueue resends;

  GatewayEndpoint(
      Coordinator coordinator,
      Scheduler scheduler,
      SiteKey siteKey,
      KnownNodes nodes,
      FieldListener listener) {
    this.scheduler = scheduler;
    this.siteKey = siteKey;
    this.nodes = nodes;
    this.listener = listener;
    linkKey = siteKey.linkKey(signer);
    downlink = new Downlink(coordinator, scheduler, new RoutingTree(nodes), signer, linkKey);
    resends = new ResendQueue(downlink);
  }

  boolean isTagged(byte[] payload) {
    return Frame.hasLinkTag(payload, signer, linkKey);
  }

  void receive(NodeId neighbour, @Nullable Integer rssiDbm, byte[] payload) {
    if (payload.length == 0 || accept(neighbour, rssiDbm, payload)) {
      downlink.heard(neighbour);
    }
  }

  void command(NodeId node, VersionedSettings settings) {
    KnownNode known = nodes.get(node);
    if (known != null) {
      downlink.add(peerOf(known).pending, DownlinkFields.command(settings));
    }
  }

  void cancel(NodeId node) {
    Peer peer = peers.get(node);
    if (peer != null) {
      downlink.dropCommand(peer.pending);
    }
  }

  void forget(NodeId node) {
    Peer peer = peers.get(node);
    if (peer != null) {
      dropAllFor(peer);
      peer.pending.link = null;
    }
    Optional.ofNullable(nodes.get(node)).ifPresent(KnownNode::forget);
  }

  void close() {
    peers.values().forEach(this::dropAllFor);
  }

  /** Whether the frame was authentic. */
  private boolean accept(NodeId neighbour, @Nullable Integer rssiDbm, byte[] payload) {
    try {
      Frame frame = Frame.parse(payload);
      if (!Frame.hasLinkTag(payload, signer, linkKey)) {
        listener.onRejected(
            Rejection.FORGED, "a frame from " + neighbour + " is not signed under this site key");
        return false;
      }
      if (frame.has(Frame.DOWN)) {
        listener.onRejected(Rejection.REPLAYED, neighbour + " sent back a gateway's own frame");
        return false;
      }
      NodeId origin = frame.message().address();
      if (!frame.isSealedBy(keyOf(origin), signer)) {
        listener.onRejected(
            Rejection.FORGED, "a frame in the name of " + origin + " lacks that node's key");
        return false;
      }
      open(frame, rssiDbm);
      return true;
    } catch (MalformedException e) {
      listener.onRejected(
          Rejection.MALFORMED, "a frame from " + neighbour + " is malformed: " + e.getMessage());
      return false;
    }
  }

  private void open(Frame frame, @Nullable Integer rssiDbm) {
    Message message = Message.read(frame.message(), frame.hops() == 0 ? rssiDbm : null);
    NodeId node = message.origin();
    KnownNode known = nodes.get(node);
    if (known != null && !known.counters.isFresh(message)) {
      repeated(peerOf(known), frame, message);
    } else if (!listener.admits(node, Capabilities.Kind.DORMOUSE)) {
      listener.onRejected(Rejection.NOT_ADMITTED, "node " + node + " is not admitted");
    } else {
      believe(peerOf(known == null ? nodes.addSenderOf(message) : known), frame, message);
    }
  }

  /**
   * A copy that a lost ACK caused has aged in a queue, and one that another radio heard too is as
   * old as the first. One that was recorded is neither.
   */
  private void repeated(Peer peer, Frame frame, Message message) {
    ReplayWindow window = peer.node.counters.current();
    boolean recent =
        message.boot() == window.boot() && window.highest() - message.number() < RECENT_FRAMES;
    Duration slack = recent ? TRANSIT_SLACK : TRANSIT_SLACK.negated();
    if (sentAt(frame).compareTo(peer.node.lastSentAt.plus(slack)) <= 0) {
      return;
    }
    listener.onRejected(
        Rejection.REPLAYED,
        "frame %d of boot %d of %s is spent"
            .formatted(message.number(), message.boot(), peer.node.id));
    offerRecovery(peer, linkOf(frame, message));
  }

  /** Lets a node whose flash was erased find that out. Any other node takes no notice. */
  private void offerRecovery(Peer peer, KnownNode.Link link) {
    if (scheduler.uptime().compareTo(peer.recoveryAllowedAt) >= 0) {
      peer.recoveryAllowedAt = scheduler.uptime().plus(BETWEEN_RECOVERIES);
      peer.recovery.link = link;
      downlink.add(peer.recovery, DownlinkFields.HEARD);
    }
  }

  private void believe(Peer peer, Frame frame, Message message) {
    KnownNode node = peer.node;
    long knownBoot = node.counters.current().boot();
    KnownNode.Link link = linkOf(frame, message);
    if (message.boot() > knownBoot) {
      node.description.releaseReport(listener);
      node.description = new NodeDescription(node.id);
      node.stopRequesting();
      peer.stopAsking();
      downlink.clear(peer.recovery);
    } else if (message.boot() < knownBoot && sentAt(frame).compareTo(node.lastSentAt) > 0) {
      // No straggler from before the reboot: the node counts its boots from the start again.
      offerRecovery(peer, link);
    }
    ReplayWindow window = node.counters.spend(message);
    node.lastSentAt = Durations.max(node.lastSentAt, sentAt(frame));
    boolean thisBoot = message.boot() >= knownBoot;
    boolean newest = thisBoot && message.number() == window.highest();
    boolean hasParent = link.direct() || !link.parent().equals(node.id);
    if (newest && hasParent && !(link.equals(node.link) && link.equals(peer.pending.link))) {
      node.link = link;
      peer.pending.link = link;
      downlink.moved(peer);
    }
    try {
      for (Message.Item item : message.items()) {
        if (item instanceof ReadingField reading) {
          window
              .readings()
              .take(reading, message.number())
              .ifPresent(
                  missed -> listener.onReading(node.id, reading.after(frame.transit(), missed)));
        } else if (thisBoot) {
          note(peer, item, message.number());
        }
      }
    } finally {
      downlink.saveCounters(peer);
      node.save();
      if (node.description.lacking() == 0) {
        peer.stopAsking();
      } else if (peer.asking == null) {
        Duration first = Durations.max(FIRST_ASK, frame.transit().multipliedBy(4));
        askLater(peer, new Backoff(first, LONGEST_ASK), 1);
      }
      if (thisBoot) {
        requestMissingReadings(peer, frame.transit());
      }
    }
  }

  private void requestMissingReadings(Peer peer, Duration transit) {
    KnownNode node = peer.node;
    ReadingSequence readings = node.counters.current().readings();
    if (node.requester == null && readings.wantsAny()) {
      node.requester = new ResendRequester(readings, scheduler, resends, peer);
    }
    if (node.requester != null) {
      node.requester.heard(resends, peer, transit);
    }
  }

  private void note(Peer peer, Message.Item item, long number) {
    if (item instanceof ReportField field) {
      peer.node.counters.current().readings().noteLog(field.keepsLog());
      peer.node.description.add(field, number, listener);
    } else if (item instanceof Message.Log log) {
      peer.node.counters.current().readings().noteLog(log);
    } else if (item instanceof Message.Piece piece) {
      peer.node.description.add(piece, number, listener);
      VersionedSettings waiting = peer.pending.waiting.command();
      if (waiting != null && peer.node.description.statedIn(number, waiting.version())) {
        downlink.dropCommand(peer.pending); // A retry, which the answer has overtaken.
      }
    } else if (item instanceof Message.Probation probation) {
      peer.node.description.mention(probation.digest(), number);
      downlink.add(peer.pending, DownlinkFields.keep(probation.digest()));
    } else if (item instanceof Message.Floor floor && peer.node.counters.skipTo(floor.number())) {
      downlink.add(peer.pending, DownlinkFields.ask(peer.node.description.lacking()));
    }
  }

  /** The first wait lets the missing frame arrive by itself. A dead node is not asked for ever. */
  private void askLater(Peer peer, Backoff backoff, int attempt) {
    peer.asking =
        scheduler.schedule(
            backoff.after(attempt),
            () -> {
              peer.asking = null;
              downlink.add(peer.pending, DownlinkFields.ask(peer.node.description.lacking()));
              if (attempt < MOST_ASKS) {
                askLater(peer, backoff, attempt + 1);
              }
            });
  }

  private Peer peerOf(KnownNode node) {
    return peers.computeIfAbsent(node.id, id -> new Peer(node, siteKey.ownKey(id, signer)));
  }

  /** The node's own key, which is kept only once the node is a peer. */
  private SecretKeySpec keyOf(NodeId node) {
    Peer peer = peers.get(node);
    return peer == null ? siteKey.ownKey(node, signer) : peer.key;
  }

  private void dropAllFor(Peer peer) {
    peer.node.stopRequesting();
    peer.stopAsking();
    downlink.clear(peer.pending);
    downlink.clear(peer.recovery);
  }

  private Duration sentAt(Frame frame) {
    return scheduler.uptime().minus(frame.transit());
  }

  private static KnownNode.Link linkOf(Frame frame, Message message) {
    return new KnownNode.Link(
        message.parent(), frame.hops() == 0 || message.parent().equals(NodeId.COORDINATOR));
  }
}
