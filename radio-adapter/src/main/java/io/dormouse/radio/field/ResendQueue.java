package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Lets one radio's requests for missing readings go a few at a time through each first hop. A
 * request holds its place until it is removed, so a catch-up runs as fast as the relays answer.
 */
final class ResendQueue {
  /** Half of a usual relay's queue, which leaves the rest to new readings. */
  static final int MOST_READINGS = 8;

  /** Leaves a place for a command in each of the {@link Downlink}'s turns. */
  private static final int MOST_REQUESTS = 3;

  private final Downlink downlink;
  private final Map<NodeId, Line> byHop = new HashMap<>();

  ResendQueue(Downlink downlink) {
    this.downlink = downlink;
  }

  Optional<NodeId> firstHopTo(Peer peer) {
    return downlink.firstHopOf(peer.pending);
  }

  void add(Request request) {
    Line line = byHop.computeIfAbsent(request.hop, hop -> new Line());
    line.waiting.add(request);
    line.admit();
  }

  void remove(Request request) {
    Line line = byHop.get(request.hop);
    if (line != null) {
      line.waiting.remove(request);
      if (line.admitted.remove(request)) {
        downlink.dropResend(request.peer.pending);
      }
      line.admit();
    }
  }

  /** A request in the line of a first hop, and what to do once it is handed to the downlink. */
  record Request(
      ResendQueue queue, Peer peer, NodeId hop, ResendField field, Runnable onAdmitted) {}

  private final class Line {
    final Set<Request> waiting = new LinkedHashSet<>();
    final List<Request> admitted = new ArrayList<>();

    void admit() {
      while (!waiting.isEmpty() && hasRoomFor(waiting.iterator().next())) {
        Request next = waiting.iterator().next();
        waiting.remove(next);
        admitted.add(next);
        next.onAdmitted.run();
        downlink.add(next.peer.pending, DownlinkFields.resend(next.field));
      }
    }

    private boolean hasRoomFor(Request next) {
      int awaited = admitted.stream().mapToInt(request -> request.field.count()).sum();
      return admitted.size() < MOST_REQUESTS && awaited + next.field.count() <= MOST_READINGS;
    }
  }
}
