package io.dormouse.radio.xbee;

import static io.dormouse.radio.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator.Delivery;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.contract.Heard;
import io.dormouse.radio.link.Bridge;
import io.dormouse.radio.link.Links;
import io.dormouse.radio.link.SerialOptions;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.Loopback;
import io.dormouse.testbed.PtyPair;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A coordinator and a virtual module at the two ends of a pseudo-terminal. */
class RealLinesTest {
  private static final NodeId NODE = NodeId.ofShort(0x7E11);
  private static final SerialOptions OPTIONS = SerialOptions.at(115_200);

  private final RealScheduler thread = new RealScheduler("test");
  private final StillAir air = new StillAir();
  private final Heard heard = new Heard();
  @TempDir Path folder;
  private PtyPair cable;
  private Bridge bridge;
  private XBeeCoordinator coordinator;

  @BeforeEach
  void serveAModule() {
    cable = new PtyPair(folder);
    ByteLink device = Links.to(cable.radioEnd().toString(), OPTIONS, thread);
    bridge = thread.call(() -> new Bridge(new VirtualXBee(thread, air), device));
  }

  @AfterEach
  void closeAll() {
    cable.close(); // First, so that no link sits out the timeout of its read.
    thread.execute(coordinator::close);
    thread.execute(bridge::close);
    thread.close();
  }

  @Test
  void carriesOnAfterAnUnplug() {
    start(cable.gatewayEnd().toString());
    exchangeFrames();

    cable.close();
    patiently().until(() -> heard.latest() instanceof RadioStatus.Down);
    cable = new PtyPair(folder);

    exchangeFrames();
  }

  @Test
  void worksThroughSer2netAndOutlastsItsRestart() {
    int port = Loopback.freePort();
    start("tcp://" + Loopback.HOST + ":" + port);
    patiently().until(() -> heard.statuses.toString().contains("serial server is running"));

    for (int run = 0; run < 2; run++) {
      try (Child ser2net = ser2net(port)) {
        exchangeFrames();
        ser2net.terminate();
      }
      patiently().until(() -> heard.latest() instanceof RadioStatus.Down);
    }
  }

  private Child ser2net(int port) {
    return Child.start(
        folder.resolve("ser2net.log"),
        "ser2net",
        "-n",
        "-u",
        "-Y",
        "connection: &xbee#  accepter: tcp,%s,%d#  connector: serialdev,%s,115200n81,local"
            .formatted(Loopback.HOST, port, cable.gatewayEnd()));
  }

  private void start(String port) {
    coordinator = new XBeeCoordinator(Links.to(port, OPTIONS, thread), thread);
    thread.execute(() -> coordinator.start(heard));
  }

  private void exchangeFrames() {
    patiently().until(heard::isUp);
    byte[] payload = {0x7E, 0x13, 0x0D, 0x0A, (byte) 0xFF};
    List<Delivery> outcomes = new CopyOnWriteArrayList<>();
    heard.frames.clear();

    thread.execute(() -> air.receiver.receive(NODE, -60, payload));
    thread.execute(() -> coordinator.send(NODE, payload, outcomes::add));

    patiently().until(() -> !outcomes.isEmpty());
    assertThat(outcomes).containsExactly(Delivery.ACKNOWLEDGED);
    assertThat(air.sent).containsOnly("7e11 7e130d0aff");
    assertThat(heard.frames).containsExactly("7e11:7e130d0aff@-60");
  }
}
