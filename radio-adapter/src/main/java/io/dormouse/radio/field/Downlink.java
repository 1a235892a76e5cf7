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
import java.util.function.UnaryOperator;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Holds pending downlinks by first hop, and sends them while that hop is known to be listening. */
final class Downlink {
  private static final Duration STILL_LISTENING = Duration.ofMillis(20);
  private static final Duration REROUTE_DELAY = Duration.ofSeconds(1);

  /** Leaves room in a relay's queue. Each answer that comes back opens another turn. */
  private static final int NODES_PER_TURN = 4;

  private final Coordinator coordinator;
  private final Scheduler scheduler;
  private final RoutingTree tree;
  private final Signer signer;
  private final SecretKeySpec linkKey;
  private final Map<NodeId, Set<PendingDownlink>> waitingByHop = new HashMap<>();
  // Every pending downlink that is not empty, and the hop that it waits for, if it has a route.
  private final Map<PendingDownlink, Optional<NodeId>> filed = new LinkedHashMap<>();
  private final Set<NodeId> busyHops = new HashSet<>();
  private @Nullable NodeId lastHeard;
  private Duration lastHeardAt = Duration.ZERO;
  private boolean rerouting;

  Downlink(
      Coordinator coordinator,
      Scheduler scheduler,
      RoutingTree tree,
      Signer signer,
      SecretKeySpec linkKey) {
    this.coordinator = coordinator;
    this.scheduler = scheduler;
    this.tree = tree;
    this.signer = signer;
    this.linkKey = linkKey;
  }

  void add(PendingDownlink pending, DownlinkFields fields) {
    pending.waiting = pending.waiting.then(fields);
    wake(pending);
    reserveNumbers(pending.peer);
  }

  void clear(PendingDownlink pending) {
    drop(pending, fields -> DownlinkFields.NONE);
  }

  void dropCommand(PendingDownlink pending) {
    drop(pending, DownlinkFields::withoutCommand);
  }

  void dropResend(PendingDownlink pending) {
    drop(pending, DownlinkFields::withoutResend);
  }

  Optional<NodeId> firstHopOf(PendingDownlink pending) {
    return wayOf(pending).map(RoutingTree.Way::firstHop);
  }

  /** Stores a peer's counters, and sends what was waiting for them to be on disk. */
  void saveCounters(Peer peer) {
    peer.node.counters.save(
        () -> {
          wake(peer.recovery);
          wake(peer.pending);
        });
  }

  void heard(NodeId neighbour) {
    lastHeard = neighbour;
    lastHeardAt = scheduler.uptime();
    serve(neighbour);
  }

  /** A node has a new parent. Its descendants follow in one sweep, however many move. */
  void moved(Peer peer) {
    file(peer.pending);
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

  private void drop(PendingDownlink pending, UnaryOperator<DownlinkFields> rest) {
    pending.waiting = rest.apply(pending.waiting);
    pending.leaving = rest.apply(pending.leaving);
    file(pending);
  }

  /** Each attempt spends numbers, and a busy hop may let hundreds pass before it listens. */
  private void reserveNumbers(Peer peer) {
    if (peer.node.counters.runsLow()) {
      saveCounters(peer);
    }
  }

  /** Sends now if the hop has only just been heard. */
  private void wake(PendingDownlink pending) {
    file(pending)
        .filter(hop -> hop.equals(lastHeard))
        .filter(hop -> scheduler.uptime().minus(lastHeardAt).compareTo(STILL_LISTENING) <= 0)
        .ifPresent(this::serve);
  }

  private Optional<NodeId> file(PendingDownlink pending) {
    boolean idle = pending.waiting.equals(DownlinkFields.NONE);
    Optional<NodeId> hop = idle ? Optional.empty() : firstHopOf(pending);
    Optional<NodeId> before = filed.getOrDefault(pending, Optional.empty());
    if (idle) {
      filed.remove(pending);
    } else {
      filed.put(pending, hop);
    }
    if (!hop.equals(before)) {
      before.ifPresent(old -> leave(old, pending));
      hop.ifPresent(next -> join(next, pending));
    }
    return hop;
  }

  private void join(NodeId hop, PendingDownlink pending) {
    Set<PendingDownlink> waiting =
        waitingByHop.computeIfAbsent(hop, first -> new LinkedHashSet<>());
    if (waiting.isEmpty()) {
      coordinator.setFramePending(hop, true);
    }
    waiting.add(pending);
  }

  private void leave(NodeId hop, PendingDownlink pending) {
    Set<PendingDownlink> waiting = requireNonNull(waitingByHop.get(hop));
    waiting.remove(pending);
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
    for (PendingDownlink pending : nodesLeft == 0 ? List.<PendingDownlink>of() : readyAt(hop)) {
      pending.waiting = pending.waiting.askingOnly(pending.peer.node.description.lacking());
      if (file(pending).equals(Optional.of(hop))) {
        pending.leaving = pending.waiting;
        pending.waiting = DownlinkFields.NONE;
        file(pending);
        List<byte[]> frames =
            seal(pending.peer, pending.leaving, wayOf(pending).orElseThrow().route());
        reserveNumbers(pending.peer);
        send(
            hop,
            frames.iterator(),
            () -> {
              pending.sent();
              sendNext(hop, nodesLeft - 1);
            },
            () -> putBack(hop, pending));
        return;
      }
    }
    busyHops.remove(hop);
  }

  private List<PendingDownlink> readyAt(NodeId hop) {
    return waitingByHop.getOrDefault(hop, Set.of()).stream()
        .filter(pending -> pending.peer.node.counters.canSend())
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

  /** The hop has gone back to sleep, so the fields wait for its next frame. */
  private void putBack(NodeId hop, PendingDownlink pending) {
    busyHops.remove(hop);
    pending.waiting = pending.leaving.then(pending.waiting);
    file(pending);
  }

  private List<byte[]> seal(Peer peer, DownlinkFields leaving, SourceRoute route) {
    ReplayWindow window = peer.node.counters.current();
    int headerBytes = new WireWriter().number(window.boot()).number(WireWriter.MAX_NUMBER).size();
    List<byte[]> frames = new ArrayList<>();
    for (byte[] fields : leaving.pack(Frame.ROOM - route.size() - headerBytes, window.highest())) {
      WireWriter message = new WireWriter().number(window.boot());
      message.number(peer.node.counters.nextNumber()).bytes(fields);
      Frame frame = Frame.seal(Frame.DOWN, route, message.toBytes(), signer, peer.key);
      frames.add(frame.toAir(Duration.ZERO, signer, linkKey));
    }
    return frames;
  }

  private Optional<RoutingTree.Way> wayOf(PendingDownlink pending) {
    return tree.wayTo(pending.peer.node.id, pending.link);
  }
}
