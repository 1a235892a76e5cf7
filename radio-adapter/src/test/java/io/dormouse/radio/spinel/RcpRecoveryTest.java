package io.dormouse.radio.spinel;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Coordinator.Delivery;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.contract.FaultyCable;
import io.dormouse.radio.contract.Heard;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways in which RCPs have failed other gateways. */
class RcpRecoveryTest {
  private final RcpBench bench = new RcpBench();
  private final VirtualRcp rcp = bench.rcp;
  private final FaultyCable cable = bench.cable;
  private final Heard heard = bench.heard;

  /** Reported at https://github.com/home-assistant/addons/issues/4776. */
  @Test
  void aDongleThatNeverAnswersGetsAdviceOnFlowControlOnceAndNoFloodOfRequests() {
    cable.lose(bytes -> true);
    bench.start();
    bench.waitSeconds(60);

    assertThat(heard.statuses).hasSize(1);
    assertThat(heard.latest().toString()).contains("ttyTEST", "flow-control", "doctor");
    assertThat(cable.hostWrites()).isLessThan(60);
  }

  @Test
  void aWrongBaudRateIsNamed() {
    rcp.onResetCommand = () -> cable.radioEnd().write(new byte[] {0, -32, 28, -4, 0});
    bench.start();
    bench.time.advance(Duration.ofMillis(1500));

    assertThat(heard.latest().toString()).contains("not Spinel", "baud");
  }

  /** Reported at https://github.com/openthread/ot-br-posix/issues/2635. */
  @Test
  void aTransmitterThatSticksIsResetThoughTheRestOfTheRadioAnswers() {
    bench.start();
    rcp.transmitterStuck = true;
    bench.send();
    bench.send();
    bench.waitSeconds(3);

    assertThat(bench.outcomes).containsExactly(Delivery.TIMED_OUT, Delivery.NOT_SENT);
    bench.assertWorks();
  }

  /** Reported at https://github.com/espressif/esp-idf/issues/18490. */
  @ParameterizedTest
  @ValueSource(ints = {0, 300, 600, 790, 810})
  void aLockUpThatOnlyReopeningThePortCuresIsOverInFiveSeconds(int startsAfterMillis) {
    bench.start();
    bench.time.advance(Duration.ofMillis(startsAfterMillis));
    cable.lose(bytes -> cable.reopenings() == 0);
    bench.waitSeconds(5);

    assertThat(heard.statuses.get(1)).isInstanceOf(RadioStatus.Down.class);
    bench.assertWorks();
  }

  @Test
  void aRadioThatComesOutOfALongHangAtAnyMomentWorksWithinFiveSeconds() {
    bench.start();
    for (int millis = 10_000; millis < 14_000; millis += 250) {
      cable.lose(bytes -> true);
      bench.time.advance(Duration.ofMillis(millis));
      assertThat(heard.isUp()).isFalse();
      rcp.forgetSettings();
      cable.lose(bytes -> false);
      bench.waitSeconds(5);
      bench.assertWorks();
    }
  }

  /** Reported at https://github.com/openthread/openthread/issues/13226. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void oneLostRequestOrReplyCostsNoReset(int which) {
    bench.start();
    AtomicInteger writes = new AtomicInteger();
    cable.lose(bytes -> writes.getAndIncrement() == which);
    bench.waitSeconds(10);

    assertThat(heard.statuses).hasSize(1);
    assertThat(rcp.resets).isOne();
  }

  @Test
  void everyFrameGetsOneOutcomeOnALineThatKeepsLosingSome() {
    Random random = new Random(13_226);
    cable.lose(bytes -> random.nextInt(50) == 0);
    bench.start();
    for (int i = 0; i < 3000; i++) {
      bench.send();
      bench.coordinator.setFramePending(NodeId.ofShort(random.nextInt(9)), random.nextBoolean());
      bench.settle();
    }
    cable.lose(bytes -> false);
    bench.waitSeconds(5);

    assertThat(bench.outcomes).hasSize(3000).contains(Delivery.ACKNOWLEDGED, Delivery.TIMED_OUT);
    assertThat(rcp.replacedTransmissions).isZero();
    bench.assertWorks();
  }

  /** Reported at https://github.com/openthread/ot-efr32/issues/227. */
  @ParameterizedTest
  @ValueSource(ints = {4, 5, 200})
  void firmwareNewerThanTheGatewayIsWelcome(int api) {
    rcp.claimApi(api);
    bench.start();

    bench.assertWorks();
  }

  @ParameterizedTest
  @CsvSource({
    "RCP_API_VERSION, 3, it has 3",
    "CAPS, 64, raw 802.15.4",
    "RADIO_CAPS, 3, CSMA",
    "PROTOCOL_VERSION, 5, Spinel 4"
  })
  void unfitFirmwareIsRefusedByName(Property property, int value, String lack) {
    rcp.identify(property, new ValueWriter().packed(value));
    bench.start();
    bench.waitSeconds(30);

    assertThat(heard.statuses).hasSize(1);
    assertThat(heard.latest().toString()).contains(lack, "flash");
    assertThat(rcp.resets).isBetween(2, 11);
  }

  @Test
  void aResetWhoseNoticeIsLostIsStillFound() {
    bench.start();
    rcp.forgetSettings();
    bench.waitSeconds(2);

    bench.assertWorks();
  }

  @Test
  void aDongleThatLeavesTheUsbBusOnEveryResetIsNotResetForEver() {
    rcp.leaveUsbOnReset(cable, bench.time);
    bench.start();
    bench.waitSeconds(30);

    assertThat(rcp.resets).isOne();
    bench.assertWorks();
  }
}
