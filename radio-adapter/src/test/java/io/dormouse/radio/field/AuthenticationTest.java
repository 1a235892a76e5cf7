package io.dormouse.radio.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener.Rejection;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AuthenticationTest {
  private static final NodeSettings SLOW = NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(0.5));
  private static final NodeSettings FAST = NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(10));

  private final Bench bench = new Bench();
  private final Mote mote = bench.add("002a");

  @Test
  void noFlippedBitOrCutChangesAnythingAtTheGateway() {
    bench.losesUp = frame -> true;
    mote.read(21.5);
    bench.run(61);
    List<byte[]> frames = framesUp();
    List<byte[]> spoilt = frames.stream().flatMap(AuthenticationTest::spoil).toList();
    spoilt.forEach(frame -> bench.gateway.receive(mote.id, null, frame));

    assertThat(bench.heard.events).isEmpty();
    assertThat(bench.store.load()).isEmpty();
    assertThat(bench.heard.rejections).hasSameSizeAs(spoilt);
    frames.forEach(frame -> bench.gateway.receive(mote.id, null, frame));
    assertThat(bench.heard.events).contains("hello 002a", "reading 002a", "report 002a");
  }

  @Test
  void noFlippedBitOrCutChangesAnythingAtANodeOrPassesARelay() {
    bench.run(120);
    bench.losesDown = frame -> true;
    bench.gateway.command(mote.id, 1, SLOW);
    bench.run(30);
    int sent = mote.controlFrames;
    Stream.of(bench.framesDown.get(0), framesUp().get(0))
        .flatMap(AuthenticationTest::spoil)
        .forEach(frame -> mote.agent.receive(NodeId.COORDINATOR, frame));

    assertThat(mote.applied).isEqualTo(Bench.DEFAULTS);
    assertThat(mote.controlFrames).isEqualTo(sent);
    mote.agent.receive(NodeId.COORDINATOR, bench.framesDown.get(0));
    assertThat(mote.applied).isEqualTo(Bench.DEFAULTS.with(SLOW));
  }

  @Test
  void aCapturedNodeCannotSpeakForAnother() {
    NodeKey captured = Bench.KEY.nodeKey(NodeId.ofShort(0x66));
    Signer signer = new Signer();
    byte[] claim =
        new WireWriter().address(mote.id).address(NodeId.COORDINATOR).number(9).number(0).toBytes();
    Frame frame = Frame.seal(0, SourceRoute.NONE, claim, signer, captured.own());
    bench.gateway.receive(mote.id, null, frame.toAir(Duration.ZERO, signer, captured.link()));

    assertThat(bench.heard.rejections).containsExactly(Rejection.FORGED);
    assertThat(bench.store.load()).isEmpty();
  }

  @Test
  void aDuplicateIsDroppedQuietlyAndAReplayIsCounted() {
    mote.read(1);
    bench.clock.advance(Bench.HOP);
    byte[] frame = framesUp().get(framesUp().size() - 1);
    bench.gateway.receive(mote.id, null, frame);
    bench.run(20);
    byte[] retriedLater =
        Frame.parse(frame)
            .toAir(Duration.ofSeconds(20), new Signer(), Bench.KEY.nodeKey(mote.id).link());
    bench.gateway.receive(mote.id, null, retriedLater);
    assertThat(bench.heard.rejections).isEmpty();
    bench.gateway.receive(mote.id, null, frame);

    assertThat(bench.heard.rejections).containsExactly(Rejection.REPLAYED);
    assertThat(bench.heard.readings(mote.id)).hasSize(1);
  }

  @Test
  void replaysFailAfterEitherSideRestarts() {
    bench.clock.every(Duration.ofSeconds(10), () -> mote.read(1));
    bench.run(1000);
    mote.reboot();
    bench.run(1005);
    List<byte[]> recorded = framesUp();
    bench.restartGateway(bench.store);
    recorded.forEach(frame -> bench.gateway.receive(mote.id, null, frame));

    assertThat(bench.heard.events).isEmpty();
    assertThat(bench.heard.rejections).containsOnly(Rejection.REPLAYED).hasSameSizeAs(recorded);
    bench.run(600);
    assertThat(bench.heard.readings(mote.id)).hasSize(60).allMatch(r -> r.missedBefore() == 0);
    assertThat(bench.heard.events).doesNotContain("hello 002a", "settings 002a");
  }

  @Test
  void aRecordedCommandFailsBeforeAndAfterAReboot() {
    tune(1, SLOW);
    List<byte[]> recorded = List.copyOf(bench.framesDown);
    bench.run(3600);
    tune(2, FAST);
    int sent = mote.controlFrames;
    for (int i = 0; i < 50; i++) {
      recorded.forEach(frame -> mote.agent.receive(NodeId.COORDINATOR, frame));
    }
    assertThat(mote.applied).isEqualTo(Bench.DEFAULTS.with(FAST));
    assertThat(mote.controlFrames - sent).isOne();
    mote.reboot();
    recorded.forEach(frame -> mote.agent.receive(NodeId.COORDINATOR, frame));
    assertThat(mote.applied).isEqualTo(Bench.DEFAULTS.with(FAST));
  }

  @Test
  void aRestartedGatewayTunesAtOnceAlongTheRoutesThatItStored() {
    Mote child = bench.add(NodeId.ofShort(0x2b), mote);
    bench.run(7200);
    bench.gateway.command(child.id, 1, FAST);
    bench.run(3600);
    bench.restartGateway(bench.store);
    bench.gateway.command(child.id, 2, SLOW);
    bench.run(30);

    assertThat(bench.heard.settings.get(child.id).version()).isEqualTo(2);
  }

  @Test
  void aGatewayThatLostItsDataLearnsTheNodeAgain() {
    for (int version = 1; version <= 40; version++) {
      tune(version, version % 2 == 0 ? SLOW : FAST);
    }
    List<byte[]> recorded = framesUp();
    bench.restartGateway(DurableMap.inMemory());
    mote.read(1);
    bench.run(130);
    assertThat(bench.heard.capabilities).containsKey(mote.id);
    assertThat(bench.heard.settings.get(mote.id).version()).isEqualTo(40);
    int events = bench.heard.events.size();
    recorded.forEach(frame -> bench.gateway.receive(mote.id, null, frame));

    assertThat(bench.heard.events).hasSize(events);
    tune(41, FAST);
    assertThat(mote.applied).isEqualTo(Bench.DEFAULTS.with(FAST));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 3})
  void aNodeWhoseFlashWasErasedIsTakenBack(int earlierReboots) {
    for (int i = 0; i < earlierReboots; i++) {
      mote.reboot();
    }
    bench.run(7200);
    mote.flash = new byte[0];
    mote.reboot();
    bench.heard.events.clear();
    bench.run(62);
    mote.read(1);
    bench.run(1);

    assertThat(bench.heard.events).containsSubsequence("hello 002a", "reading 002a");
  }

  @Test
  void anErasedNodeIsTakenBackUnderANewParentWhileACommandWaitsOnItsOldRoute() {
    Mote relay = bench.add("0007");
    bench.run(7210);
    bench.gateway.command(mote.id, 1, SLOW);
    mote.parent = relay;
    mote.flash = new byte[0];
    mote.reboot();
    bench.heard.events.clear();
    bench.run(600);

    assertThat(bench.heard.events).contains("hello 002a", "report 002a");
    assertThat(mote.applied).isEqualTo(Bench.DEFAULTS.with(SLOW));
    assertThat(bench.framePending).isEmpty();
  }

  @Test
  void aReplayFromAnOldRouteDoesNotHoldUpACommand() {
    bench.run(120);
    byte[] recorded = framesUp().get(0);
    mote.parent = bench.add("0007");
    bench.run(7210);
    bench.gateway.receive(NodeId.parse("0bad"), null, recorded);
    tune(1, SLOW);

    assertThat(mote.applied).isEqualTo(Bench.DEFAULTS.with(SLOW));
  }

  @Test
  void anErasedNodeDoesNotPassForItsOwnShortFirstBoot() {
    bench.run(61);
    mote.reboot();
    bench.run(7200);
    mote.flash = new byte[0];
    mote.reboot();
    bench.losesDown = frame -> true;
    bench.run(120);
    bench.losesDown = frame -> false;
    bench.heard.events.clear();
    bench.run(7200);

    assertThat(bench.heard.events).contains("hello 002a", "report 002a");
  }

  @Test
  void readingsFromBeforeTheGatewayKnewANodeAreNotMissed() {
    Scheduler.Timer sampling = bench.clock.every(Duration.ofSeconds(1), () -> mote.read(1));
    bench.run(500);
    sampling.cancel();
    bench.run(1);
    bench.restartGateway(DurableMap.inMemory());
    bench.run(3600);
    assertThat(bench.heard.events).contains("report 002a");
    bench.restartGateway(bench.store);
    mote.read(2);
    bench.run(1);

    assertThat(bench.heard.readings(mote.id)).extracting(Reading::missedBefore).containsExactly(0);
  }

  @Test
  void noFrameNumberIsUsedBeforeItsReservationIsOnDisk() {
    List<Runnable> waiting = new ArrayList<>();
    bench.restartGateway(
        new DurableMap() {
          @Override
          public Map<String, String> load() {
            return Map.of();
          }

          @Override
          public void put(String key, String value) {}

          @Override
          public void remove(String key) {}

          @Override
          public void whenDurable(Runnable task) {
            waiting.add(task);
          }
        });
    tune(1, SLOW);
    assertThat(bench.framesDown).isEmpty();
    List.copyOf(waiting).forEach(Runnable::run);
    bench.run(30);

    assertThat(mote.applied).isEqualTo(Bench.DEFAULTS.with(SLOW));
  }

  @Test
  void aForgottenNodeIsAskedAgainButItsOldFramesStaySpent() {
    bench.run(7200);
    List<byte[]> recorded = framesUp();
    bench.gateway.forget(mote.id);
    bench.heard.events.clear();
    recorded.forEach(frame -> bench.gateway.receive(mote.id, null, frame));
    assertThat(bench.heard.events).isEmpty();
    mote.read(1);
    bench.run(60);

    assertThat(bench.heard.events).containsSubsequence("hello 002a", "settings 002a");
  }

  @Test
  void aClosedDialectWritesNothingMore() {
    bench.run(7200);
    bench.gateway.forget(mote.id);
    mote.read(1);
    bench.run(1);
    mote.agent.stop();
    bench.gateway.close();
    bench.store.load().keySet().forEach(bench.store::remove);
    bench.run(3600);

    assertThat(bench.store.load()).isEmpty();
  }

  @Test
  void aNodeThatIsNotAdmittedLeavesNoTrace() {
    bench.heard.barred.add(mote.id);
    bench.run(120);

    assertThat(bench.heard.rejections).containsOnly(Rejection.NOT_ADMITTED);
    assertThat(bench.store.load()).isEmpty();
  }

  @Test
  void aDamagedRecordIsLearntAgain() {
    bench.run(120);
    bench.store.load().keySet().forEach(key -> bench.store.put(key, "01"));
    bench.restartGateway(bench.store);
    mote.read(1);
    bench.run(60);

    assertThat(bench.heard.events).contains("reading 002a", "hello 002a");
  }

  @Test
  void withoutASiteKeyTheOperatorIsToldWhatToDo() {
    bench.gateway = new FieldDialect(bench, bench.clock, null, bench.store, bench.heard);
    bench.run(120);

    assertThat(bench.heard.events).isEmpty();
    assertThat(bench.heard.complaints.get(0)).contains("security.site-key", "dormouse keys site");
  }

  @Test
  void theComplaintAboutABadSiteKeyDoesNotRepeatIt() {
    assertThatThrownBy(() -> SiteKey.parse("hunter2"))
        .hasMessageContaining("32 hex digits")
        .hasMessageNotContaining("hunter2");
  }

  private void tune(int version, NodeSettings settings) {
    bench.run(61);
    bench.gateway.command(mote.id, version, settings);
    bench.run(101);
  }

  private List<byte[]> framesUp() {
    return bench.framesUp.stream().filter(frame -> frame.length > 0).toList();
  }

  /** The frame with each one bit flipped, and cut at each length. */
  private static Stream<byte[]> spoil(byte[] frame) {
    return Stream.concat(
        IntStream.range(0, 8 * frame.length)
            .mapToObj(
                bit -> {
                  byte[] flipped = frame.clone();
                  flipped[bit / 8] ^= (byte) (1 << bit % 8);
                  return flipped;
                }),
        IntStream.range(1, frame.length).mapToObj(length -> Arrays.copyOf(frame, length)));
  }
}
