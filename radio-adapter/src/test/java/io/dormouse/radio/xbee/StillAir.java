package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator.Delivery;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Records what is sent, and gives each frame the outcome that the test chose, or none. */
final class StillAir implements Air {
  final List<String> sent = new CopyOnWriteArrayList<>();
  volatile Delivery outcome = Delivery.ACKNOWLEDGED;
  volatile Receiver receiver;

  @Override
  public void attach(Receiver receiver) {
    this.receiver = receiver;
  }

  @Override
  public void transmit(NodeId neighbour, byte[] payload, Consumer<Delivery> report) {
    sent.add(neighbour + " " + HexFormat.of().formatHex(payload));
    if (outcome != null) {
      report.accept(outcome);
    }
  }
}
