package io.dormouse.radio.field;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Reading;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.FieldListener.Rejection;
import io.dormouse.radio.time.Backoff;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The gateway's half of the protocol, once it has a key. */
final class Station {
  private static final Logger LOG = LoggerFactory.getLogger(Station.class);

  /** How far transit times may be out, over a route and a serial line. */
  private static final Duration TRANSIT_SLACK = Duration.ofSeconds(2);

  /** Only these get the benefit of that doubt. */
  private static final int RECENT_FRAMES = 4;

  private static final Duration BETWEEN_HEARD_ERRANDS = Duration.ofMinutes(5);
  private static final Duration FIRST_ASK = Duration.ofSeconds(10);
  private static final Duration LONGEST_ASK = Duration.ofMinutes(30);
  private static final int MOST_ASKS = 12;

  private final Scheduler scheduler;
  private final SiteKey siteKey;
  private final DurableMap store;
  private final FieldListener listener;
  private final Signer signer = new Signer();
  private final SecretKeySpec linkKey;
  private final Map<NodeId, Peer> peers = new HashMap<>();
  private final Downlink downlink;

  Station(
      Coordinator coordinator,
      Scheduler scheduler,
      SiteKey siteKey,
      DurableMap store,
      FieldListener listener) {
    this.scheduler = scheduler;
    this.siteKey = siteKey;
    this.store = store;
    this.listener = listener;
    linkKey = siteKey.linkKey(signer);
    downlink = new Downlink(coordinator, scheduler, new Tree(peers), signer, linkKey);
    Map<String, String> stored = store.load();
    stored.keySet().stream()
        .filter(key -> key.startsWith(Counters.KEY_PREFIX))
        .forEach(key -> restore(key.substring(Counters.KEY_PREFIX.length()), stored));
  }

  void receive(NodeId neighbour, @Nullable Integer rssiDbm, byte[] payload) {
    if (payload.length == 0 || accept(neighbour, rssiDbm, payload)) {
      downlink.heard(neighbour);
    }
  }

  void command(NodeId node, Statement settings) {
    Peer peer = peers.get(node);
    if (peer != null) {
      downlink.add(peer, Errands.command(settings));
      save(peer);
    }
  }

  void cancel(NodeId node) {
    Peer peer = peers.get(node);
    if (peer != null) {
      downlink.dropCommand(peer);
    }
  }

  void forget(NodeId node) {
    Peer peer = peers.get(node);
    if (peer != null) {
      peer.stopAsking();
      peer.link = null;
      peer.dossier = new Dossier(node, listener);
      peer.erase(store);
      downlink.drop(peer);
    }
  }

  void close() {
    for (Peer peer : peers.values()) {
      peer.stopAsking();
      downlink.drop(peer);
    }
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
      Peer known = peers.get(origin);
      SecretKeySpec key = known == null ? siteKey.ownKey(origin, signer) : known.key;
      if (!frame.isSealedBy(key, signer)) {
        listener.onRejected(
            Rejection.FORGED, "a frame in the name of " + origin + " lacks that node's key");
        return false;
      }
      open(frame, key, rssiDbm);
      return true;
    } catch (MalformedException e) {
      listener.onRejected(
          Rejection.MALFORMED, "a frame from " + neighbour + " is malformed: " + e.getMessage());
      return false;
    }
  }

  private void open(Frame frame, SecretKeySpec key, @Nullable Integer rssiDbm) {
    Message message = Message.read(frame.message(), frame.hops() == 0 ? rssiDbm : null);
    NodeId node = message.origin();
    Peer peer = peers.get(node);
    if (peer != null && !peer.counters.isFresh(message)) {
      repeated(peer, frame, message);
    } else if (!listener.admits(node, Capabilities.Kind.DORMOUSE)) {
      listener.onRejected(Rejection.NOT_ADMITTED, "node " + node + " is not admitted");
    } else {
      if (peer == null) {
        Counters counters = new Counters(node, store, ReplayWindow.firstHeard(message));
        peer = new Peer(node, key, counters, new Dossier(node, listener));
        peers.put(node, peer);
      }
      believe(peer, frame, message);
    }
  }

  /** A copy that a lost ACK caused has aged in a queue; one that was recorded has not. */
  private void repeated(Peer peer, Frame frame, Message message) {
    ReplayWindow window = peer.counters.current();
    boolean recent =
        message.boot() == window.boot() && window.highest() - message.number() < RECENT_FRAMES;
    Duration slack = recent ? TRANSIT_SLACK : TRANSIT_SLACK.negated();
    if (sentAt(frame).compareTo(peer.lastSentAt.plus(slack)) <= 0) {
      return;
    }
    listener.onRejected(
        Rejection.REPLAYED,
        "frame %d of boot %d of %s is spent".formatted(message.number(), message.boot(), peer.id));
    if (scheduler.uptime().compareTo(peer.heardErrandAllowedAt) >= 0) {
      peer.heardErrandAllowedAt = scheduler.uptime().plus(BETWEEN_HEARD_ERRANDS);
      downlink.add(peer, Errands.heard(linkOf(frame, message)));
      save(peer);
    }
  }

  private void believe(Peer peer, Frame frame, Message message) {
    if (message.boot() > peer.counters.current().boot()) {
      peer.dossier.releaseReport();
      peer.dossier = new Dossier(peer.id, listener);
      peer.stopAsking();
    }
    ReplayWindow window = peer.counters.spend(message);
    peer.lastSentAt = Durations.max(peer.lastSentAt, sentAt(frame));
    boolean thisBoot = message.boot() == peer.counters.current().boot();
    Peer.Link link = linkOf(frame, message);
    boolean newest = thisBoot && message.number() == window.highest();
    if (newest && !link.equals(peer.link) && (link.direct() || !link.parent().equals(peer.id))) {
      peer.link = link;
      downlink.moved(peer);
    }
    try {
      for (Message.Item item : message.items()) {
        if (item instanceof Sample sample) {
          int missed = window.missedBefore(sample.sequence());
          Duration age = sample.age().plus(frame.transit());
          listener.onReading(peer.id, new Reading(sample.values(), age, sample.critical(), missed));
        } else if (thisBoot) {
          note(peer, item, message.number());
        }
      }
    } finally {
      save(peer);
      peer.save(store);
      if (peer.dossier.lacking() == 0) {
        peer.stopAsking();
      } else if (peer.asking == null) {
        Duration first = Durations.max(FIRST_ASK, frame.transit().multipliedBy(4));
        askLater(peer, new Backoff(first, LONGEST_ASK), 1);
      }
    }
  }

  private void note(Peer peer, Message.Item item, long number) {
    if (item instanceof Bulletin bulletin) {
      peer.dossier.add(bulletin, number);
    } else if (item instanceof Message.Piece piece) {
      peer.dossier.add(piece, number);
      Statement waiting = peer.errands.command();
      if (waiting != null && peer.dossier.statedIn(number, waiting.version())) {
        downlink.dropCommand(peer); // A retry, which the answer has overtaken.
      }
    } else if (item instanceof Message.Probation probation) {
      peer.dossier.mention(probation.digest(), number);
      downlink.add(peer, Errands.keep(probation.digest()));
    } else if (item instanceof Message.Floor floor && peer.counters.skipTo(floor.number())) {
      downlink.add(peer, Errands.ask(peer.dossier.lacking()));
    }
  }

  /** The first wait lets the missing frame arrive by itself. A dead node is not asked for ever. */
  private void askLater(Peer peer, Backoff backoff, int attempt) {
    peer.asking =
        scheduler.schedule(
            backoff.after(attempt),
            () -> {
              peer.asking = null;
              downlink.add(peer, Errands.ask(peer.dossier.lacking()));
              save(peer);
              if (attempt < MOST_ASKS) {
                askLater(peer, backoff, attempt + 1);
              }
            });
  }

  private void save(Peer peer) {
    peer.counters.save(() -> downlink.wake(peer));
  }

  private Duration sentAt(Frame frame) {
    return scheduler.uptime().minus(frame.transit());
  }

  private static Peer.Link linkOf(Frame frame, Message message) {
    return new Peer.Link(
        message.parent(), frame.hops() == 0 || message.parent().equals(NodeId.COORDINATOR));
  }

  private void restore(String id, Map<String, String> stored) {
    try {
      NodeId node = NodeId.parse(id);
      Counters counters = Counters.restore(node, store, hex(stored.get(Counters.KEY_PREFIX + id)));
      Peer peer =
          new Peer(node, siteKey.ownKey(node, signer), counters, new Dossier(node, listener));
      peers.put(node, peer);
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
