package io.dormouse.radio.spinel;

import static io.dormouse.radio.spinel.RcpBench.NODE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Coordinator.Delivery;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.mac.MacFrame;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What an RCP needs beyond the contract of all coordinators. */
class SpinelCoordinatorTest {
  private static final NodeId FAR = NodeId.parse("0202b2b3b4b5b6b7");

  private final RcpBench bench = new RcpBench();
  private final VirtualRcp rcp = bench.rcp;

  @Test
  void tunesTheRadioToTheNetwork() {
    bench.start();

    assertThat(rcp.setting(Property.PHY_CHAN).u8()).isEqualTo(15);
    assertThat(rcp.setting(Property.MAC_15_4_PANID).u16()).isEqualTo(0x1A2B);
    assertThat(rcp.setting(Property.PHY_TX_POWER).i8()).isEqualTo(-4);
    assertThat(rcp.setting(Property.MAC_15_4_LADDR).eui64()).hasToString("18b4300000000001");
    assertThat(bench.heard.statuses)
        .containsExactly(
            new RadioStatus.Up(
                NodeId.COORDINATOR,
                "OPENTHREAD/virtual, RCP API 11, channel 15, PAN 1a2b, -4 dBm"));
  }

  @Test
  void refusesANetworkThatDoesNotExist() {
    assertThatThrownBy(() -> new RcpNetwork(27, 1, 0)).hasMessageContaining("11 to 26");
    assertThatThrownBy(() -> new RcpNetwork(11, 0xFFFF, 0)).hasMessageContaining("PAN");
    assertThatThrownBy(() -> new RcpNetwork(11, 1, 127)).hasMessageContaining("dBm");
  }

  @Test
  void takesTheResetNoticeOfABootOnTopOfTheOneItAskedFor() {
    bench.time.schedule(Duration.ofMillis(9), rcp::powerCycle);
    bench.start();

    assertThat(bench.heard.statuses).hasSize(1);
    bench.assertWorks();
  }

  @Test
  void keepsOneTransmissionOutstanding() {
    bench.start();
    for (int i = 0; i < 40; i++) {
      bench.send();
    }
    bench.waitSeconds(1);

    assertThat(rcp.replacedTransmissions).isZero();
    assertThat(bench.outcomes).hasSize(40).containsOnly(Delivery.ACKNOWLEDGED);
  }

  @Test
  void refusesFramesBeyondItsQueue() {
    bench.start();
    for (int i = 0; i < 300; i++) {
      bench.send();
    }
    bench.waitSeconds(5);

    assertThat(bench.outcomes).hasSize(300).contains(Delivery.ACKNOWLEDGED, Delivery.NOT_SENT);
  }

  @Test
  void dropsTheCopiesOfARetriedFrameButNotOtherFramesWithItsNumber() {
    bench.start();
    hear(NODE, 9, 1);
    hear(FAR, 9, 1);
    hear(NODE, 9, 1);
    hear(NODE, 9, 2);
    hear(NODE, 10, 2);
    bench.waitSeconds(3);
    hear(NODE, 10, 2);
    bench.settle();

    assertThat(bench.heard.frames)
        .containsExactly(
            "0b02:01@-50", FAR + ":01@-50", "0b02:02@-50", "0b02:02@-50", "0b02:02@-50");
  }

  @Test
  void passesOverBeaconsSecuredFramesAndFailedReceptions() {
    bench.start();
    rcp.hear(HexFormat.of().parseHex("0090012b1a020bffcf0000"), -50);
    rcp.hear(HexFormat.of().parseHex("6998012b1a0000020b0d0100000001aabbccdd"), -50);
    ValueWriter failed = VirtualRcp.reception(new ValueWriter(), new byte[0], 0, 17);
    bench
        .cable
        .radioEnd()
        .write(SpinelFrame.of(SpinelFrame.IS, Property.STREAM_RAW, failed).toHdlc());
    bench.settle();

    assertThat(bench.heard.frames).isEmpty();
    assertThat(bench.heard.damage).isEmpty();
  }

  @Test
  void reportsNoRssiWhereTheRadioMeasuredNone() {
    bench.start();
    bench.air.nodeSends(NODE, 127, new byte[] {1});
    bench.settle();

    assertThat(bench.heard.frames).containsExactly("0b02:01@null");
  }

  @Test
  void keepsOnlyTheSleepersAwakeThatHaveAFrameWaiting() {
    bench.start();
    bench.coordinator.setFramePending(NODE, true);
    bench.coordinator.setFramePending(NODE, true);
    bench.coordinator.setFramePending(FAR, true);
    bench.settle();
    assertThat(List.of(NODE, FAR)).allMatch(rcp::signalsPendingTo);
    assertThat(rcp.signalsPendingTo(NodeId.ofShort(5))).isFalse();

    bench.coordinator.setFramePending(NODE, false);
    bench.settle();
    assertThat(rcp.signalsPendingTo(NODE)).isFalse();
    assertThat(rcp.signalsPendingTo(FAR)).isTrue();
  }

  @Test
  void keepsEverySleeperAwakeWhileTheRadiosTableOverflows() {
    rcp.tableCapacity = 4;
    bench.start();
    List<NodeId> sleepers = IntStream.rangeClosed(1, 6).mapToObj(NodeId::ofShort).toList();
    sleepers.forEach(node -> bench.coordinator.setFramePending(node, true));
    bench.settle();
    assertThat(sleepers).allMatch(rcp::signalsPendingTo);

    sleepers.subList(0, 2).forEach(node -> bench.coordinator.setFramePending(node, false));
    bench.settle();
    assertThat(sleepers.subList(0, 2)).noneMatch(rcp::signalsPendingTo);
    assertThat(sleepers.subList(2, 6)).allMatch(rcp::signalsPendingTo);
  }

  @Test
  void remembersTheSleepersAcrossAReset() {
    bench.coordinator.setFramePending(NODE, true);
    bench.start();
    rcp.powerCycle();
    bench.settle();

    assertThat(rcp.signalsPendingTo(NODE)).isTrue();
    assertThat(rcp.signalsPendingTo(FAR)).isFalse();
  }

  @Test
  void doesNotCountBootTextAsDamage() {
    bench.start();
    bench
        .cable
        .radioEnd()
        .write("ESP-ROM:esp32h2\r\n\033[0;32mI (23) boot\033[0m\r\n".repeat(60).getBytes(UTF_8));

    bench.assertWorks();
    assertThat(bench.heard.damage).isEmpty();
  }

  private void hear(NodeId source, int sequence, int value) {
    byte[] payload = {(byte) value};
    rcp.hear(MacFrame.data(sequence, 0x1A2B, NodeId.COORDINATOR, source, payload).encode(), -50);
  }
}
