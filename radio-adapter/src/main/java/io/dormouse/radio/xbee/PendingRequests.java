package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Requests that await a reply. Each ends exactly once, and gives back its frame id as it does. */
final class PendingRequests {
  /** Ids 2 to 255: 0 asks for no reply, and 1 belongs to the {@link LivenessCheck}. */
  private static final int FIRST_ID = 2;

  private static final int IDS = 256 - FIRST_ID;

  private final Scheduler scheduler;
  private final Consumer<XBeeFrame> line;
  private final Map<Integer, Open> open = new LinkedHashMap<>();
  private int turn;

  PendingRequests(Scheduler scheduler, Consumer<XBeeFrame> line) {
    this.scheduler = scheduler;
    this.line = line;
  }

  /** Sends a frame under a free id. The outcome is empty if no reply came, or no id was free. */
  void send(XBeeFrame request, Duration timeout, Consumer<Optional<XBeeFrame>> outcome) {
    start(request, timeout, null, outcome);
  }

  /** Sends a frame that gets any number of replies, and listens for them for a fixed time. */
  void collect(XBeeFrame request, Duration time, Consumer<XBeeFrame> each, Runnable done) {
    start(request, time, each, none -> done.run());
  }

  private void start(
      XBeeFrame request,
      Duration timeout,
      @Nullable Consumer<XBeeFrame> each,
      Consumer<Optional<XBeeFrame>> outcome) {
    if (open.size() == IDS) {
      scheduler.execute(() -> outcome.accept(Optional.empty()));
      return;
    }
    int id = nextFreeId();
    open.put(
        id, new Open(request, scheduler.schedule(timeout, () -> end(id, null)), each, outcome));
    line.accept(request.with(FrameField.FRAME_ID, id));
  }

  void onReply(XBeeFrame reply) {
    int id = (int) reply.get(FrameField.FRAME_ID);
    Open waiting = open.get(id);
    if (waiting == null || !answers(reply, waiting.request())) {
      return;
    }
    Consumer<XBeeFrame> each = waiting.each();
    if (each == null) {
      end(id, reply);
    } else {
      each.accept(reply);
    }
  }

  /** Ends all requests, for a radio that has forgotten them. */
  void abandon() {
    List.copyOf(open.keySet()).forEach(id -> end(id, null));
  }

  /** Ids go round, so that a late reply finds its id unused for as long as can be. */
  private int nextFreeId() {
    int id;
    do {
      id = FIRST_ID + turn;
      turn = (turn + 1) % IDS;
    } while (open.containsKey(id));
    return id;
  }

  private void end(int id, @Nullable XBeeFrame reply) {
    Open ended = open.remove(id);
    if (ended != null) {
      ended.timeout().cancel();
      ended.outcome().accept(Optional.ofNullable(reply));
    }
  }

  private static boolean answers(XBeeFrame reply, XBeeFrame request) {
    return switch (reply.type()) {
      case AT_REPLY ->
          (request.type() == FrameType.AT || request.type() == FrameType.AT_QUEUED)
              && reply.command().equals(request.command());
      case REMOTE_AT_REPLY ->
          request.type() == FrameType.REMOTE_AT
              && reply.command().equals(request.command())
              && isFrom(reply, request.node());
      case SEND_STATUS, EXTENDED_SEND_STATUS -> !request.type().has(FrameField.COMMAND);
      default -> false;
    };
  }

  private static boolean isFrom(XBeeFrame reply, NodeId node) {
    return reply.get(node.extended() ? FrameField.ADDR64 : FrameField.ADDR16) == node.address();
  }

  private record Open(
      XBeeFrame request,
      Scheduler.Timer timeout,
      @Nullable Consumer<XBeeFrame> each,
      Consumer<Optional<XBeeFrame>> outcome) {}
}
