package io.dormouse.acceptance.compat;

import io.dormouse.acceptance.AgentProcess;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator.Delivery;
import io.dormouse.radio.link.Bridge;
import io.dormouse.radio.link.Links;
import io.dormouse.radio.link.SerialOptions;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.testbed.PtyPair;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** A relay and a leaf, both C agents, behind a virtual XBee that a gateway can open. */
final class AgentChain implements Air {
  static final NodeId RELAY = NodeId.parse("0007");
  static final NodeId LEAF = NodeId.parse("0013a20040a1b2c3");

  private final Map<NodeId, AgentProcess> agents = new ConcurrentHashMap<>();
  private final Path folder;
  private final Cleanup cleanup;
  private final PtyPair cable;
  private final RealScheduler scheduler;
  private Receiver coordinator;

  AgentChain(Path folder, Cleanup cleanup) {
    this.folder = folder;
    this.cleanup = cleanup;
    cable = cleanup.add(new PtyPair(folder));
    scheduler = cleanup.add(new RealScheduler("air"));
    Bridge bridge = scheduler.call(this::plugIn);
    cleanup.add(() -> scheduler.execute(bridge::close));
  }

  private Bridge plugIn() {
    // The gateway sends only just after it has heard the first hop.
    scheduler.every(
        Duration.ofMillis(200), () -> agent(RELAY).ifPresent(relay -> relay.tell("read beat 1 0")));
    String port = cable.radioEnd().toString();
    return new Bridge(
        new VirtualXBee(scheduler, this), Links.to(port, SerialOptions.at(115_200), scheduler));
  }

  Path port() {
    return cable.gatewayEnd();
  }

  Path flash(NodeId id) {
    return folder.resolve(id + ".flash");
  }

  /** Boots a node on whatever its flash holds, in place of the process that it was until now. */
  AgentProcess boot(NodeId id, String key, Path program) throws IOException, InterruptedException {
    AgentProcess earlier = agents.remove(id);
    if (earlier != null) {
      earlier.close();
    }
    AgentProcess agent =
        cleanup.add(
            new AgentProcess(program, id, key, flash(id), (to, frame) -> carry(id, to, frame)));
    agents.put(id, agent);
    return agent;
  }

  /** Gives a node its way to the gateway. Until then it is silent, and so is sent nothing. */
  void join(NodeId id) {
    agents.get(id).tell(id.equals(RELAY) ? "parent 0000 1" : "parent " + RELAY + " 2");
  }

  @Override
  public void attach(Receiver receiver) {
    coordinator = receiver;
  }

  @Override
  public void transmit(NodeId neighbour, byte[] payload, Consumer<Delivery> outcome) {
    carry(NodeId.COORDINATOR, neighbour, payload);
    outcome.accept(Delivery.ACKNOWLEDGED);
  }

  private void carry(NodeId from, NodeId to, byte[] frame) {
    if (to.equals(NodeId.COORDINATOR)) {
      scheduler.execute(() -> coordinator.receive(from, -60, frame));
    } else {
      agent(to).ifPresent(agent -> agent.hear(from, frame));
    }
  }

  private Optional<AgentProcess> agent(NodeId id) {
    return Optional.ofNullable(agents.get(id));
  }
}
