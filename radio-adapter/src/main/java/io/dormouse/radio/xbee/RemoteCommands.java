package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * How a virtual coordinator gets remote AT commands to its nodes.
 *
 * <p>With CE=1 and SP above 0 it holds each until its node polls, in few slots and for a limited
 * time. For ST after a delivery it takes the node to be awake, and sends at once. An S1 does so
 * after every poll.
 */
final class RemoteCommands {
  private static final int UNDELIVERED = 0x04;
  private static final Duration ROUND_TRIP = Duration.ofMillis(20);

  private final Scheduler scheduler;
  private final Generation generation;
  private final Registers registers;
  private final Consumer<XBeeFrame> host;
  private final Map<NodeId, VirtualStockNode> nodes = new HashMap<>();
  private final Map<NodeId, Duration> awakeUntil = new HashMap<>();
  private final List<Held> held = new ArrayList<>();

  RemoteCommands(
      Scheduler scheduler, Generation generation, Registers registers, Consumer<XBeeFrame> host) {
    this.scheduler = scheduler;
    this.generation = generation;
    this.registers = registers;
    this.host = host;
  }

  void add(NodeId id, VirtualStockNode node) {
    nodes.put(id, node);
  }

  void send(XBeeFrame request) {
    Duration until = awakeUntil.getOrDefault(request.node(), Duration.ZERO);
    long sleepTens = registers.get("CE") == 1 ? registers.get("SP") : 0;
    if (sleepTens == 0 || scheduler.uptime().compareTo(until) < 0) {
      deliver(request);
    } else if (held.size() == generation.heldMessages()) {
      fail(request);
    } else {
      Duration hold = generation.holdTime(Duration.ofMillis(10 * sleepTens));
      held.add(new Held(request, scheduler.schedule(hold, () -> expire(request))));
    }
  }

  void onPoll(NodeId node) {
    for (Held message : List.copyOf(held)) {
      if (message.request().node().equals(node)) {
        held.remove(message);
        message.expiry().cancel();
        deliver(message.request());
      }
    }
    if (generation == Generation.S1) {
      awakeUntil.put(node, scheduler.uptime().plusMillis(registers.get("ST")));
    }
  }

  void forget() {
    held.forEach(message -> message.expiry().cancel());
    held.clear();
    awakeUntil.clear();
  }

  private void expire(XBeeFrame request) {
    held.removeIf(message -> message.request().equals(request));
    fail(request);
  }

  private void deliver(XBeeFrame request) {
    VirtualStockNode node = nodes.get(request.node());
    if (node != null && node.receive(request, this::answer)) {
      awakeUntil.put(request.node(), scheduler.uptime().plusMillis(registers.get("ST")));
    } else {
      fail(request);
    }
  }

  private void fail(XBeeFrame request) {
    answer(
        Registers.reply(request, FrameType.REMOTE_AT_REPLY, UNDELIVERED).withNode(request.node()));
  }

  private void answer(XBeeFrame reply) {
    scheduler.schedule(ROUND_TRIP, () -> host.accept(reply));
  }

  private record Held(XBeeFrame request, Scheduler.Timer expiry) {}
}
