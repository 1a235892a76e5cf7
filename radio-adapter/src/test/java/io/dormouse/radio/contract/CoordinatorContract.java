package io.dormouse.radio.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.Coordinator.Delivery;
import io.dormouse.radio.RadioStatus;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the gateway may expect of any coordinator, on any line. */
abstract class CoordinatorContract {
  private static final NodeId NEAR = NodeId.parse("7e11");
  private static final NodeId FAR = NodeId.parse("0013a2007d7e1113");
  private static final Duration SOON = Duration.ofSeconds(2);
  private static final Duration RECOVERY = Duration.ofSeconds(5);

  /** Every byte that either serial protocol treats specially. */
  private static final byte[] AWKWARD = HexFormat.of().parseHex("7e7d1113f8005e5d7e");

  private final Make make;
  private final BiFunction<Make, Path, Rig> rigs;
  private final Heard heard = new Heard();
  private final List<Delivery> outcomes = new CopyOnWriteArrayList<>();
  private Rig rig;
  private Coordinator coordinator;

  CoordinatorContract(Make make, BiFunction<Make, Path, Rig> rigs) {
    this.make = make;
    this.rigs = rigs;
  }

  @BeforeEach
  void start(@TempDir Path folder) {
    rig = rigs.apply(make, folder);
    coordinator = make.coordinator(rig.link(), rig.scheduler());
    rig.run(() -> coordinator.start(heard));
    awaitUp(SOON);
  }

  @AfterEach
  void stop() {
    rig.unplug(); // First, so that the link does not sit out the timeout of its read.
    rig.run(coordinator::close);
    rig.close();
  }

  @Test
  void namesItsAddressAndChannel() {
    RadioStatus.Up up = (RadioStatus.Up) heard.latest();

    assertThat(up.address()).isEqualTo(NodeId.COORDINATOR);
    assertThat(up.description()).contains("channel 12");
  }

  @Test
  void handsOnFramesAndPollsInOrderWithSenderAndSignal() {
    Random random = new Random(1);
    List<String> expected = new ArrayList<>();
    for (int length = 0; length <= Coordinator.MAX_PAYLOAD_BYTES; length++) {
      NodeId node = random.nextBoolean() ? NEAR : FAR;
      int rssiDbm = -20 - random.nextInt(80);
      byte[] payload = payload(random, length);
      expected.add(Heard.frame(node, rssiDbm, payload));
      rig.run(() -> rig.air().nodeSends(node, rssiDbm, payload));
    }

    rig.within(SOON, () -> assertThat(heard.frames).isEqualTo(expected));
  }

  @Test
  void sendsMoreFramesThanItHasIdsEachOnceAndInOrder() {
    Random random = new Random(2);
    List<String> expected = new ArrayList<>();
    for (int burst = 0; burst < 10; burst++) {
      NodeId node = burst % 2 == 0 ? NEAR : FAR;
      for (int i = 0; i < 30; i++) {
        byte[] payload = payload(random, 1 + expected.size() % Coordinator.MAX_PAYLOAD_BYTES);
        expected.add(ScriptedAir.frame(node, payload));
        send(node, payload);
      }
      rig.within(SOON, () -> assertThat(outcomes).hasSameSizeAs(expected));
    }

    assertThat(rig.air().sent()).isEqualTo(expected);
    assertThat(outcomes).containsOnly(Delivery.ACKNOWLEDGED);
  }

  @Test
  void saysWhyAFrameDidNotArrive() {
    rig.air().framesTo(NEAR, Delivery.NO_ACK);
    rig.air().framesTo(FAR, Delivery.CHANNEL_BUSY);
    send(NEAR, AWKWARD);
    send(FAR, AWKWARD);

    awaitOutcomes(Delivery.NO_ACK, Delivery.CHANNEL_BUSY);
  }

  @Test
  void refusesBroadcastsAndOversizedPayloads() {
    send(NodeId.parse("ffff"), AWKWARD);
    send(NodeId.parse("fffe"), AWKWARD);
    send(NEAR, new byte[Coordinator.MAX_PAYLOAD_BYTES + 1]);

    awaitOutcomes(Delivery.NOT_SENT, Delivery.NOT_SENT, Delivery.NOT_SENT);
    assertThat(rig.air().sent()).isEmpty();
  }

  @Test
  void takesASendFromWithinAnOutcomeAndAHintAboutASleeper() {
    rig.run(
        () -> {
          coordinator.setFramePending(NEAR, true);
          coordinator.send(NEAR, AWKWARD, first -> coordinator.send(FAR, AWKWARD, outcomes::add));
          coordinator.setFramePending(NEAR, false);
        });

    awaitOutcomes(Delivery.ACKNOWLEDGED);
    assertThat(rig.air().sent()).hasSize(2);
  }

  @Test
  void reportsNoiseAndLosesNoFrameToIt() {
    rig.noise(HexFormat.of().parseHex("7e0020ff8100fe"));

    assertCarriesFramesBothWays();
    assertThat(heard.damage).isNotEmpty();
  }

  @Test
  void carriesOnAfterTheRadioResets() {
    heard.statuses.clear(); // On a busy machine, the radio may have been down before it came up.
    rig.resetRadio();

    rig.within(
        RECOVERY,
        () -> {
          assertThat(heard.statuses).hasAtLeastOneElementOfType(RadioStatus.Down.class);
          assertThat(heard.isUp()).isTrue();
        });
    assertCarriesFramesBothWays();
  }

  @Test
  void refusesFramesWhileUnpluggedAndCarriesOnWhenPluggedIn() {
    rig.unplug();
    rig.within(SOON, () -> assertThat(heard.latest()).isInstanceOf(RadioStatus.Down.class));
    send(NEAR, AWKWARD);
    awaitOutcomes(Delivery.NOT_SENT);

    rig.plugIn();
    awaitUp(RECOVERY);
    assertCarriesFramesBothWays();
  }

  @Test
  void settlesEveryFrameOnceWhenClosed() {
    rig.run(
        () -> {
          for (int i = 0; i < 20; i++) {
            coordinator.send(NEAR, AWKWARD, outcomes::add);
          }
          coordinator.close();
          coordinator.send(NEAR, AWKWARD, outcomes::add);
        });

    rig.within(
        Duration.ofMinutes(2),
        () -> assertThat(outcomes).hasSize(21).doesNotContain(Delivery.ACKNOWLEDGED));
    assertThat(heard.isUp()).as("no status follows close").isTrue();
  }

  private void assertCarriesFramesBothWays() {
    outcomes.clear();
    rig.run(() -> rig.air().nodeSends(FAR, -70, AWKWARD));
    rig.within(
        SOON, () -> assertThat(heard.frames).containsExactly(Heard.frame(FAR, -70, AWKWARD)));
    send(NEAR, AWKWARD);
    awaitOutcomes(Delivery.ACKNOWLEDGED);
  }

  private void send(NodeId node, byte[] payload) {
    rig.run(() -> coordinator.send(node, payload, outcomes::add));
  }

  private void awaitUp(Duration limit) {
    rig.within(limit, () -> assertThat(heard.isUp()).as("%s", heard.statuses).isTrue());
  }

  private void awaitOutcomes(Delivery... expected) {
    rig.within(SOON, () -> assertThat(outcomes).containsExactly(expected));
  }

  private static byte[] payload(Random random, int length) {
    byte[] payload = new byte[length];
    for (int i = 0; i < length; i++) {
      payload[i] =
          random.nextBoolean() ? AWKWARD[random.nextInt(AWKWARD.length)] : (byte) random.nextInt();
    }
    return payload;
  }
}
