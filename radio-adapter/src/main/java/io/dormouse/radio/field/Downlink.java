package io.dormouse.radio.field;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Holds errands by first hop, and sends them while that hop is known to be listening. */
final class Downlink {
  private static final Duration STILL_LISTENING = Duration.ofMillis(20);
  private static final Duration REROUTE_DELAY = Duration.ofSeconds(1);

  /** Leaves room in a relay's queue. Each answer that comes back opens another turn. */
  private static final int NODES_PER_TURN = 4;

  private final Coordinator coordinator;
  private final Scheduler scheduler;
  private final Tree tree;
  private final Signer signer;
  private final SecretKeySpec linkKey;
  private final Map<NodeId, Set<Peer>> waitingByHop = new HashMap<>();
  // Every peer with errands, and the hop that it waits for, if it has a route.
  private final Map<Peer, Optional<NodeId>> filed = new LinkedHashMap<>();
  private final Set<NodeId> busyHops = new HashSet<>();
  private @Nullable NodeId lastHeard;
  private Duration lastHeardAt = Duration.ZERO;
  private boolean rerouting;

  Downlink(
      Coordinator coordinator,
      Scheduler scheduler,
      Tree tree,
      Signer signer,
      SecretKeySpec linkKey) {
    this.coordinator = coordinator;
    this.scheduler = scheduler;
    this.tree = tree;
    this.signer = signer;
    this.linkKey = linkKey;
  }

  void add(Peer peer, Errands errands) {
    peer.errands = peer.errands.then(errands);
    wake(peer);
  }

  void drop(Peer peer) {
    peer.errands = Errands.NONE;
    peer.leaving = Errands.NONE;
    file(peer);
  }

  void dropCommand(Peer peer) {
    peer.errands = peer.errands.withoutCommand();
    peer.leaving = peer.leaving.withoutCommand();
    file(peer);
  }

  /** Sends a peer's errands now if its hop has only just been heard. */
  void wake(Peer peer) {
    file(peer)
        .filter(hop -> hop.equals(lastHeard))
        .filter(hop -> scheduler.uptime().minus(lastHeardAt).compareTo(STILL_LISTENING) <= 0)
        .ifPresent(this::serve);
  }

  void heard(NodeId neighbour) {
    lastHeard = neighbour;
    lastHeardAt = scheduler.uptime();
    serve(neighbour);
  }

  /** A node has a new parent. Its descendants follow in one sweep, however many move. */
  void moved(Peer peer) {
    file(peer);
    if (!rerouting && !filed.isEmpty()) {
      rerouting = true;
      scheduler.schedule(
          REROUTE_DELAY,
          () -> {
            rerouting = false;
            List.copyOf(filed.keySet()).forEach(this::file);
          });
    }
  }

  private Optional<NodeId> file(Peer peer) {
    boolean idle = peer.errands.equals(Errands.NONE);
    Optional<NodeId> hop = idle ? Optional.empty() : wayTo(peer).map(Tree.Way::firstHop);
    Optional<NodeId> before = filed.getOrDefault(peer, Optional.empty());
    if (idle) {
      filed.remove(peer);
    } else {
      filed.put(peer, hop);
    }
    if (!hop.equals(before)) {
      before.ifPresent(old -> leave(old, peer));
      hop.ifPresent(next -> join(next, peer));
    }
    return hop;
  }

  private void join(NodeId hop, Peer peer) {
    Set<Peer> waiting = waitingByHop.computeIfAbsent(hop, first -> new LinkedHashSet<>());
    if (waiting.isEmpty()) {
      coordinator.setFramePending(hop, true);
    }
    waiting.add(peer);
  }

  private void leave(NodeId hop, Peer peer) {
    Set<Peer> waiting = requireNonNull(waitingByHop.get(hop));
    waiting.remove(peer);
    if (waiting.isEmpty()) {
      waitingByHop.remove(hop);
      coordinator.setFramePending(hop, false);
    }
  }

  private void serve(NodeId hop) {
    if (waitingByHop.containsKey(hop) && busyHops.add(hop)) {
      sendNext(hop, NODES_PER_TURN);
    }
  }

  private void sendNext(NodeId hop, int nodesLeft) {
    for (Peer peer : nodesLeft == 0 ? List.<Peer>of() : readyAt(hop)) {
      peer.errands = peer.errands.askingOnly(peer.dossier.lacking());
      if (file(peer).equals(Optional.of(hop))) {
        Iterator<byte[]> frames = seal(peer, wayTo(peer).orElseThrow().route()).iterator();
        peer.leaving = peer.errands;
        peer.errands = Errands.NONE;
        file(peer);
        send(hop, frames, () -> sendNext(hop, nodesLeft - 1), () -> putBack(hop, peer));
        return;
      }
    }
    busyHops.remove(hop);
  }

  private List<Peer> readyAt(NodeId hop) {
    return waitingByHop.getOrDefault(hop, Set.of()).stream()
        .filter(peer -> peer.counters.canSend())
        .toList();
  }

  private void send(NodeId hop, Iterator<byte[]> frames, Runnable onSent, Runnable onFailed) {
    if (!frames.hasNext()) {
      onSent.run();
      return;
    }
    coordinator.send(
        hop,
        frames.next(),
        delivery -> {
          if (delivery == Coordinator.Delivery.ACKNOWLEDGED) {
            send(hop, frames, onSent, onFailed);
          } else {
            onFailed.run();
          }
        });
  }

  /** The hop has gone back to sleep, so the errands wait for its next frame. */
  private void putBack(NodeId hop, Peer peer) {
    busyHops.remove(hop);
    peer.errands = peer.leaving.then(peer.errands);
    file(peer);
  }

  private List<byte[]> seal(Peer peer, Route route) {
    ReplayWindow window = peer.counters.current();
    int headerBytes = new WireWriter().number(window.boot()).number(WireWriter.MAX_NUMBER).size();
    List<byte[]> frames = new ArrayList<>();
    for (byte[] fields :
        peer.errands.pack(Frame.ROOM - route.size() - headerBytes, window.highest())) {
      WireWriter message = new WireWriter().number(window.boot());
      message.number(peer.counters.nextNumber()).bytes(fields);
      Frame frame = Frame.seal(Frame.DOWN, route, message.toBytes(), signer, peer.key);
      frames.add(frame.toAir(Duration.ZERO, signer, linkKey));
    }
    return frames;
  }

  private Optional<Tree.Way> wayTo(Peer peer) {
    return tree.wayTo(peer.id, peer.errands.link(peer.link));
  }
}
