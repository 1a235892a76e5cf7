package io.dormouse.radio.contract;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Air on which a test plays the nodes. */
public final class ScriptedAir implements Air {
  private static final Duration AIRTIME = Duration.ofMillis(5);

  private final List<String> sent = new CopyOnWriteArrayList<>();
  private final Map<NodeId, Coordinator.Delivery> fates = new ConcurrentHashMap<>();
  private final Scheduler scheduler;
  private Receiver receiver = (neighbour, rssiDbm, payload) -> {};

  public ScriptedAir(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /** How a frame appears in {@link #sent}. */
  public static String frame(NodeId node, byte[] payload) {
    return node + ":" + HexFormat.of().formatHex(payload);
  }

  public void nodeSends(NodeId node, int rssiDbm, byte[] payload) {
    receiver.receive(node, rssiDbm, payload);
  }

  /** Frames to any other node are acknowledged. */
  public void framesTo(NodeId node, Coordinator.Delivery fate) {
    fates.put(node, fate);
  }

  public List<String> sent() {
    return sent;
  }

  @Override
  public void attach(Receiver receiver) {
    this.receiver = receiver;
  }

  @Override
  public void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
    sent.add(frame(neighbour, payload));
    Coordinator.Delivery fate = fates.getOrDefault(neighbour, Coordinator.Delivery.ACKNOWLEDGED);
    scheduler.schedule(AIRTIME, () -> outcome.accept(fate));
  }
}
