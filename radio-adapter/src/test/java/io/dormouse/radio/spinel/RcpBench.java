package io.dormouse.radio.spinel;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Coordinator.Delivery;
import io.dormouse.radio.contract.FaultyCable;
import io.dormouse.radio.contract.Heard;
import io.dormouse.radio.contract.ScriptedAir;
import io.dormouse.radio.time.VirtualScheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A coordinator and a virtual RCP on one cable, in virtual time. */
final class RcpBench {
  static final NodeId NODE = NodeId.ofShort(0x0B02);

  final VirtualScheduler time = new VirtualScheduler();
  final FaultyCable cable = new FaultyCable(time);
  final ScriptedAir air = new ScriptedAir(time);
  final VirtualRcp rcp = new VirtualRcp(cable.radioEnd(), air);
  final Heard heard = new Heard();
  final List<Delivery> outcomes = new ArrayList<>();
  final SpinelCoordinator coordinator =
      new SpinelCoordinator(cable.hostEnd(), time, new RcpNetwork(15, 0x1A2B, -4));

  void start() {
    coordinator.start(heard);
    settle();
  }

  void settle() {
    time.advance(Duration.ofMillis(200));
  }

  void waitSeconds(int seconds) {
    time.advance(Duration.ofSeconds(seconds));
  }

  void send() {
    coordinator.send(NODE, new byte[] {0x31, 1}, outcomes::add);
  }

  void assertWorks() {
    outcomes.clear();
    heard.frames.clear();
    air.nodeSends(NODE, -60, new byte[] {7});
    send();
    settle();
    assertThat(heard.frames).containsExactly("0b02:07@-60");
    assertThat(outcomes).containsExactly(Delivery.ACKNOWLEDGED);
  }
}
