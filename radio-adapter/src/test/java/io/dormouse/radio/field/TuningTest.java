package io.dormouse.radio.field;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.radio.DurableMap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TuningTest {
  private static final NodeSettings SLOW = NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(0.5));
  private static final NodeSettings FAST = NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(10));
  private static final NodeId FAR_SYNCHRONIZER = NodeId.parse("f4ce36a1b2c3d4e5");
  private static final NodeSettings EVERYTHING =
      SLOW.with(Knob.DATA_WINDOW, 255)
          .with(Knob.SYNC_WINDOW, 31)
          .with(Knob.SYNCHRONIZER, FAR_SYNCHRONIZER)
          .with(Knob.SOLE_SCHEDULE, true)
          .with(
              Knob.SLOTS,
              SlotPlan.reserved(
                  Collections.nCopies(6, new SlotPlan.Reservation(300, 2, SlotPlan.Role.SEND))))
          .with(Knob.TX_POWER_DBM, -8)
          .with(Knob.EVENT_HOLD, Duration.ofHours(1))
          .with(Knob.REPORT_PERIOD, Duration.ofMinutes(2))
          .with(Knob.WAKE_OFFSET, Duration.ofMillis(1250))
          .with(Knob.BURST, 8)
          .with(Knob.PARENT, FAR_SYNCHRONIZER)
          .with(Knob.CLOCK_AVERAGING, true);

  private final Bench bench = new Bench();

  @Test
  void aCommandWaitsForItsFirstHopAndCostsThreeFrames() {
    Mote mote = bench.chain(3, NodeId::ofShort);
    bench.run(7210);
    int frames = mote.controlFrames;
    bench.gateway.command(mote.id, 1, FAST);
    bench.gateway.command(mote.id, 2, SLOW);
    assertThat(bench.framesDown).isEmpty();
    assertThat(bench.framePending).containsExactly(NodeId.ofShort(1));
    bench.run(30);

    assertInForce(mote, 2, SLOW);
    assertThat(bench.framePending).isEmpty();
    assertThat(mote.controlFrames - frames).isOne();
    bench.run(3600);
    assertThat(bench.framesDown).hasSize(2);
    assertInForce(mote, 2, SLOW);
    assertThat(bench.heard.lastReport(mote.id).settingsVersion()).isEqualTo(2);
  }

  @Test
  void aCancelledCommandNeverLeaves() {
    Mote mote = bench.add("002a");
    bench.run(7210);
    bench.gateway.command(mote.id, 1, SLOW);
    bench.gateway.cancel(mote.id);
    bench.run(600);

    assertThat(bench.framesDown).isEmpty();
    assertThat(bench.framePending).isEmpty();
  }

  @Test
  void aRetryThatTheAnswerOvertakesIsNotSent() {
    Mote mote = bench.add("002a");
    bench.run(7210);
    bench.gateway.command(mote.id, 1, SLOW);
    bench.losesDown =
        frame -> {
          if (bench.framesDown.size() == 1) {
            bench.clock.schedule(
                Bench.HOP.dividedBy(2), () -> bench.gateway.command(mote.id, 1, SLOW));
          }
          return false;
        };
    bench.run(600);

    assertThat(bench.framesDown).hasSize(2);
    assertThat(bench.heard.events).filteredOn("settings 002a"::equals).hasSize(2);
  }

  @Test
  void aCommandThatFindsItsHopAsleepWaitsForTheNextChance() {
    Mote mote = bench.add("002a");
    bench.run(7210);
    bench.gateway.command(mote.id, 1, SLOW);
    bench.gateway.receive(mote.id, null, new byte[0]);
    bench.run(1);
    assertThat(bench.framesDown).hasSize(1);
    assertThat(mote.applied).isEqualTo(Bench.DEFAULTS);
    bench.run(30);

    assertInForce(mote, 1, SLOW);
  }

  @Test
  void aCommandOutlastsABusyHopThatSeldomListens() {
    Mote mote = bench.add("002a");
    bench.run(7210);
    bench.gateway.command(mote.id, 1, SLOW);
    for (int unheeded = 0; unheeded < 300; unheeded++) {
      bench.gateway.receive(mote.id, null, new byte[0]);
      bench.clock.advance(Duration.ofMillis(10));
    }
    bench.run(30);

    assertInForce(mote, 1, SLOW);
  }

  @Test
  void everyKnobReachesANodeTwentyHopsAwayWithRandomLongAddresses() {
    Random random = new Random(1);
    Mote far = bench.chain(20, hop -> NodeId.ofExtended(random.nextLong()));
    far.schedules = List.of(FAR_SYNCHRONIZER);
    bench.run(120);
    bench.gateway.command(far.id, 65_535, EVERYTHING);
    bench.run(3600);

    assertThat(EVERYTHING.knobs()).isEqualTo(Knob.ALL);
    assertInForce(far, 65_535, EVERYTHING);
  }

  @Test
  void siblingsWithOneNicknameAreToldApart() {
    Mote relay = bench.chain(8, hop -> NodeId.ofExtended(0x0013a200_40000000L + hop));
    Mote first = bench.add(NodeId.parse("0013a20041000abc"), relay);
    Mote second = bench.add(NodeId.parse("0013a20042000abc"), relay);
    bench.run(120);
    bench.gateway.command(first.id, 1, SLOW);
    bench.gateway.command(second.id, 1, FAST);
    bench.run(60);

    assertInForce(first, 1, SLOW);
    assertInForce(second, 1, FAST);
  }

  @Test
  void aWaitingCommandFollowsARelayThatMoves() {
    Mote far = bench.chain(3, NodeId::ofShort);
    Mote other = bench.add("0009");
    bench.run(7200);
    bench.motes.get(NodeId.ofShort(1)).agent.stop();
    bench.gateway.command(far.id, 1, SLOW);
    far.parent.parent = other;
    far.parent.agent.changed();
    bench.run(60);

    assertInForce(far, 1, SLOW);
  }

  @Test
  void aNodeTakesWhatItCanAndNamesTheRest() {
    Mote mote = bench.add("002a");
    bench.run(120);
    bench.gateway.command(
        mote.id,
        1,
        NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(80))
            .with(Knob.SYNC_WINDOW, 1)
            .with(Knob.TX_POWER_DBM, 20)
            .with(Knob.SYNCHRONIZER, NodeId.ofShort(99))
            .with(Knob.BURST, 4));
    bench.run(30);

    assertThat(bench.heard.settings.get(mote.id))
        .isEqualTo(
            new VersionedSettings(
                1,
                Bench.DEFAULTS.with(Knob.BURST, 4),
                Set.of(Knob.DUTY, Knob.SYNC_WINDOW, Knob.TX_POWER_DBM, Knob.SYNCHRONIZER)));
  }

  @Test
  void settingsThatCutANodeOffGiveWayToTheLastGoodOnes() {
    Mote mote = bench.add("002a");
    bench.run(120);
    bench.gateway.command(mote.id, 1, FAST);
    bench.run(60);
    bench.losesUp = frame -> mote.applied.equals(Bench.DEFAULTS.with(SLOW));
    bench.gateway.command(mote.id, 2, SLOW);
    bench.run(30);
    assertThat(mote.applied).isEqualTo(Bench.DEFAULTS.with(SLOW));
    bench.run(310);

    assertInForce(mote, 1, FAST);
  }

  @Test
  void aFallBackThatNobodyHeardShowsInTheNextReport() {
    Mote mote = bench.add("002a");
    bench.run(120);
    bench.gateway.command(mote.id, 1, SLOW);
    bench.losesDown = frame -> bench.framesDown.size() > 1;
    bench.run(30);
    assertInForce(mote, 1, SLOW);
    bench.losesUp = frame -> true;
    bench.run(310);
    bench.losesUp = frame -> false;
    bench.losesDown = frame -> false;
    bench.run(400);

    assertInForce(mote, 0, NodeSettings.NONE);
  }

  @Test
  void onlyProvenSettingsSurviveAReboot() {
    Mote mote = bench.add("002a");
    bench.run(120);
    bench.gateway.command(mote.id, 1, FAST);
    bench.run(60);
    bench.losesUp = frame -> frame.length > 0;
    bench.gateway.command(mote.id, 2, SLOW);
    bench.run(30);
    bench.losesUp = frame -> false;
    mote.reboot();
    bench.run(61);

    assertInForce(mote, 1, FAST);
  }

  @Test
  void aRestlessPolicyWritesTheFlashOnceAnHour() {
    Mote mote = bench.add("002a");
    for (int minute = 1; minute <= 24 * 60; minute++) {
      bench.run(60);
      bench.gateway.command(mote.id, minute, minute % 2 == 0 ? SLOW : FAST);
    }
    bench.run(3700);

    assertThat(mote.flashWrites).isBetween(24, 27);
    mote.reboot();
    assertThat(mote.applied).isEqualTo(Bench.DEFAULTS.with(SLOW));
  }

  @Property(tries = 15, seed = "2")
  void aTreeConvergesThroughLossAndRestarts(@ForAll long seed) {
    Bench site = new Bench();
    Random random = new Random(seed);
    List<Mote> motes = new ArrayList<>();
    for (int i = 1; i <= 12; i++) {
      NodeId id = i % 2 == 0 ? NodeId.ofShort(i) : NodeId.ofExtended(random.nextLong());
      Mote mote = site.add(id, i <= 2 ? null : motes.get(i - 2 - random.nextInt(2)));
      mote.schedules = List.of(FAR_SYNCHRONIZER);
      site.clock.every(Duration.ofMinutes(5), () -> mote.read(1));
      motes.add(mote);
    }
    site.losesUp = frame -> random.nextInt(5) == 0;
    site.losesDown = site.losesUp;
    VersionedSettings wanted = new VersionedSettings(1, EVERYTHING, Set.of());
    for (int minute = 1; minute <= 120; minute++) {
      site.run(60);
      if (minute == 4) {
        site.restartGateway(DurableMap.inMemory());
      } else if (minute < 20) {
        motes.get(random.nextInt(motes.size())).reboot();
      }
      motes.stream()
          .filter(mote -> !wanted.equals(site.heard.settings.get(mote.id)))
          .forEach(mote -> site.gateway.command(mote.id, 1, EVERYTHING));
    }

    for (Mote mote : motes) {
      assertThat(mote.applied).isEqualTo(EVERYTHING);
      assertThat(site.heard.settings).containsEntry(mote.id, wanted);
    }
  }

  private void assertInForce(Mote mote, int version, NodeSettings settings) {
    NodeSettings whole = Bench.DEFAULTS.with(settings);
    assertThat(mote.applied).isEqualTo(whole);
    assertThat(bench.heard.settings)
        .containsEntry(mote.id, new VersionedSettings(version, whole, Set.of()));
  }
}
