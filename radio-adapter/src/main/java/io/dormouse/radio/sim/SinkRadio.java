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
    Link link = sink.linkTo(neighbour);
    if (!sink.site.scenario.control()) {
      outcome.accept(Coordinator.Delivery.NOT_SENT);
    } else if (link == null) {
      sink.site.agenda.execute(() -> outcome.accept(Coordinator.Delivery.NO_ACK));
    } else {
      Parcel parcel = Parcel.fromCoordinator(payload);
      parcel.outcome = outcome;
      sink.outbox.sendTo(link, parcel);
    }
  }

  @Override
  public void receive(Link from, Parcel parcel) {
    if (parcel.sample != null) {
      sink.site.tally.onArrival(parcel.sample);
    }
    int rssiDbm = (int) Math.floor(from.back.path.rssiDbm());
    coordinator.receive(from.to.address, rssiDbm, parcel.payloadAt(sink.now()));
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
        sink.tuning
            .settings()
            .with(Knob.DUTY, Collections.max(children.stream().map(c -> c.tuning.duty()).toList()));
    Schedule first = children.get(0).schedules.rhythm().schedule();
    if (first.exists()
        && children.stream().allMatch(c -> c.schedules.rhythm().schedule().equals(first))) {
      settings = settings.with(Knob.SYNCHRONIZER, NodeId.ofShort(first.synchronizer()));
    }
    sink.slots.listenIn(
        children.stream()
            .filter(child -> child.slots.keepsToSlots())
            .flatMap(child -> child.tuning.slots().reservations().stream())
            .filter(slots -> slots.role() == SlotPlan.Role.SEND)
            .toList());
    sink.apply(settings);
  }
}
