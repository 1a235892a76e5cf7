package io.dormouse.acceptance;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.field.FieldDialect;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.time.Scheduler;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Assertions;

/**
 * C agents with logs in a square, behind one relay in its corner, in virtual time. In place of a
 * MAC each has a queue of 16, which sends a frame every 1.7 s and loses one in a hundred.
 */
final class AgentGrid implements Coordinator, AutoCloseable {
  private static final Duration HOP = Duration.ofMillis(1700);
  private static final int QUEUE_CAPACITY = 16;

  private final Map<NodeId, Node> nodes = new LinkedHashMap<>();
  private final Random random = new Random(1);
  private final Scheduler clock;
  @Nullable FieldDialect gateway;
  int overflows;

  AgentGrid(int side, Path program, SiteKey key, Path folder, Scheduler clock) throws IOException {
    this.clock = clock;
    for (int place = 0; place < side * side; place++) {
      NodeId id = NodeId.ofShort(place + 1);
      int row = place / side;
      int column = place % side;
      NodeId parent = NodeId.ofShort(column > 0 ? place : Math.max(0, place + 1 - side));
      Node node = new Node(id, program, key, folder);
      nodes.put(id, node);
      node.tell("log 1200");
      node.tell("parent " + parent + " " + (row + column + 1));
      clock.every(Duration.ofSeconds(20), () -> node.tell("skip 0"));
    }
  }

  List<NodeId> ids() {
    return List.copyOf(nodes.keySet());
  }

  void read(NodeId node, int value) {
    nodes.get(node).tell("read n " + value + " 0");
  }

  /** For this long, the node loses every frame that it should send. */
  void mute(NodeId node, Duration time) {
    nodes.get(node).mutedUntil = clock.uptime().plus(time);
  }

  @Override
  public void send(NodeId neighbour, byte[] payload, Consumer<Delivery> outcome) {
    clock.execute(
        () -> {
          nodes.get(neighbour).hear(NodeId.COORDINATOR, payload);
          outcome.accept(Delivery.ACKNOWLEDGED);
        });
  }

  @Override
  public void setFramePending(NodeId neighbour, boolean pending) {}

  @Override
  public void start(Listener listener) {}

  @Override
  public void close() {
    Assertions.assertAll(nodes.values().stream().map(node -> node.agent::close));
  }

  private record Frame(NodeId to, byte[] bytes, Duration queuedAt) {}

  private final class Node {
    final NodeId id;
    final AgentProcess agent;
    final Queue<Map.Entry<NodeId, byte[]>> printed = new ConcurrentLinkedQueue<>();
    final Queue<Frame> queue = new ArrayDeque<>();
    Duration mutedUntil = Duration.ZERO;
    long skippedMillis;

    Node(NodeId id, Path program, SiteKey key, Path folder) throws IOException {
      this.id = id;
      Path flash = folder.resolve(id + ".flash");
      agent =
          new AgentProcess(
              program,
              id,
              key.nodeKey(id).toHex(),
              flash,
              (to, f) -> printed.add(Map.entry(to, f)));
    }

    void tell(String line) {
      step(() -> agent.tell(line));
    }

    void hear(NodeId from, byte[] frame) {
      step(() -> agent.hear(from, frame));
    }

    private void step(Runnable event) {
      long nowMillis = clock.uptime().toMillis();
      agent.tell("skip " + (nowMillis - skippedMillis));
      skippedMillis = nowMillis;
      event.run();
      agent.awaitIdle();
      while (!printed.isEmpty()) {
        Map.Entry<NodeId, byte[]> next = printed.remove();
        enqueue(new Frame(next.getKey(), next.getValue(), clock.uptime()));
      }
    }

    private void enqueue(Frame frame) {
      if (queue.size() == QUEUE_CAPACITY) {
        overflows++;
      } else if (queue.add(frame) && queue.size() == 1) {
        clock.schedule(HOP, this::transmit);
      }
    }

    private void transmit() {
      Frame frame = queue.remove();
      if (!queue.isEmpty()) {
        clock.schedule(HOP, this::transmit);
      }
      if (random.nextInt(100) == 0 || clock.uptime().compareTo(mutedUntil) < 0) {
        return;
      }
      byte[] bytes = agent.stamp(frame.bytes, clock.uptime().minus(frame.queuedAt));
      if (!frame.to.equals(NodeId.COORDINATOR)) {
        nodes.get(frame.to).hear(id, bytes);
      } else if (gateway != null) {
        gateway.receive(id, -60, bytes);
      }
    }
  }
}
