package io.dormouse.radio.field;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.radio.FieldListener.Rejection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What guards against replay belongs to the node, whichever radio hears it. */
class TwoRadiosTest {
  private static final NodeSettings SLOW = NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(0.5));
  private static final NodeSettings FAST = NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(10));

  private final Bench bench = new Bench();
  private final Mote mote = bench.add("002a");
  private final KnownNodes nodes = new KnownNodes(bench.store);
  private final Heard atSecond = new Heard();
  private final FieldDialect first = radio(Bench.KEY, bench.heard);
  private final FieldDialect second = radio(Bench.KEY, atSecond);

  @BeforeEach
  void hearTheNodeAtTheFirstRadio() {
    bench.gateway = first;
    mote.read(21.5);
    bench.run(120);
    assertThat(bench.heard.readings(mote.id)).hasSize(1);
  }

  @Test
  void aFrameThatBothHearIsTakenOnceWithoutComplaint() {
    bench.losesUp =
        frame -> {
          second.receive(mote.id, -70, frame);
          return false;
        };
    mote.read(22);
    bench.run(1);

    assertThat(atSecond.readings(mote.id)).hasSize(1);
    assertThat(bench.heard.readings(mote.id)).hasSize(1);
    assertThat(bench.heard.rejections).isEmpty();
  }

  @Test
  void framesThatAreSpentAtOneAreSpentAtTheOther() {
    assertReplayIsRefusedAt(second);
  }

  @Test
  void theyStaySpentOnceTheNodeIsForgotten() {
    first.forget(mote.id);
    second.forget(mote.id);

    assertReplayIsRefusedAt(second);
  }

  @Test
  void theyStaySpentAtARadioThatReplacesTheFirst() {
    first.close();

    assertReplayIsRefusedAt(radio(Bench.KEY, atSecond));
  }

  @Test
  void everyRadioKnowsThatTheNodeHasAKeyEvenWithoutTheSiteKey() {
    first.forget(mote.id);

    assertThat(second.claims(mote.id, "temp=99".getBytes(UTF_8))).isTrue();
    assertThat(radio(null, atSecond).knows(mote.id)).isTrue();
  }

  @Test
  void aNodeThatMovesBackAndForthTakesEachCommandAtTheFirstAttempt() {
    List<FieldDialect> radios = List.of(first, second, first, second);
    for (int version = 1; version <= radios.size(); version++) {
      NodeSettings settings = version % 2 == 0 ? SLOW : FAST;
      bench.gateway = radios.get(version - 1);
      bench.gateway.command(mote.id, version, settings);
      mote.read(version);
      bench.run(120);

      assertThat(mote.applied).isEqualTo(Bench.DEFAULTS.with(settings));
    }
    assertThat(atSecond.settings.get(mote.id)).extracting(VersionedSettings::version).isEqualTo(4);
    assertThat(atSecond.events).doesNotContain("hello 002a");
  }

  @Test
  void aRestartKnowsWhatEitherRadioHeard() {
    bench.gateway = second;
    mote.read(22);
    bench.run(120);
    bench.restartGateway(bench.store);

    replayAt(bench.gateway);

    assertThat(bench.heard.events).isEmpty();
  }

  private FieldDialect radio(@Nullable SiteKey key, Heard listener) {
    return new FieldDialect(bench, bench.clock, key, listener, nodes);
  }

  private void assertReplayIsRefusedAt(FieldDialect radio) {
    replayAt(radio);

    assertThat(atSecond.events).isEmpty();
    assertThat(atSecond.rejections).isNotEmpty().containsOnly(Rejection.REPLAYED);
  }

  private void replayAt(FieldDialect radio) {
    List.copyOf(bench.framesUp).forEach(frame -> radio.receive(mote.id, -60, frame));
  }
}
