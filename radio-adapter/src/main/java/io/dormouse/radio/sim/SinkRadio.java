package io.dormouse.radio.sim;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** Node 0 as the coordinator's radio: it passes payloads between the field and the gateway. */
final class SinkRadio implements Application {
  private final Mote sink;
  private Air.Receiver coordinator = (neighbour, rssiDbm, payload) -> {};

  SinkRadio(Mote sink) {
    this.sink = sink;
  }

  void attach(Air.Receiver receiver) {
    coordinator = receiver;
  }

  void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
    NeighbourLink link = sink.linkTo(neighbour);
    if (!sink.site.scenario.control()) {
      outcome.accept(Coordinator.Delivery.NOT_SENT);
    } else if (link == null) {
      sink.site.eventQueue.execute(() -> outcome.accept(Coordinator.Delivery.NO_ACK));
    } else {
      QueuedPacket packet = QueuedPacket.fromCoordinator(payload);
      packet.outcome = outcome;
      sink.queues.sendTo(link, packet);
    }
  }

  @Override
  public void receive(NeighbourLink from, QueuedPacket packet) {
    if (packet.sample != null) {
      sink.site.statistics.onArrival(packet.sample);
    }
    int rssiDbm = (int) Math.floor(from.back.path.rssiDbm());
    coordinator.receive(from.to.address, rssiDbm, packet.payloadAt(sink.now()));
  }

  /** A sink that sleeps takes no commands, so it keeps up with its children instead. */
  @Override
  public void onNeighbourhoodChanged() {
    List<Mote> children =
        Arrays.stream(sink.links)
            .filter(link -> link.leadsToChild() && link.to.alive)
            .map(link -> link.to)
            .toList();
    if (sink.schedules.followed().isEmpty() || children.isEmpty()) {
      return;
    }
    NodeSettings settings =
        sink.macSettings
            .settings()
            .with(
                Knob.DUTY,
                Collections.max(children.stream().map(c -> c.macSettings.duty()).toList()));
    Schedule first = children.get(0).schedules.wakeTimes().schedule();
    if (first.exists()
        && children.stream().allMatch(c -> c.schedules.wakeTimes().schedule().equals(first))) {
      settings = settings.with(Knob.SYNCHRONIZER, NodeId.ofShort(first.synchronizer()));
    }
    sink.slots.listenIn(
        children.stream()
            .filter(child -> child.slots.keepsToSlots())
            .flatMap(child -> child.macSettings.slots().reservations().stream())
            .filter(slots -> slots.role() == SlotPlan.Role.SEND)
            .toList());
    sink.apply(settings);
  }
}
