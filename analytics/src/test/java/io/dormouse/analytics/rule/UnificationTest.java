package io.dormouse.analytics.rule;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class UnificationTest {
  private Site site = Site.running("unify");

  private List<Mote> chain(int... schedules) {
    List<Mote> motes = new ArrayList<>();
    for (int i = 0; i < schedules.length; i++) {
      Mote mote = site.add(i + 1).following(schedules[i]);
      motes.add(i == 0 ? mote : mote.under(motes.get(i - 1)));
    }
    return motes;
  }

  private static Optional<Long> target(Mote mote) {
    return mote.desired.get(Knob.SYNCHRONIZER).map(NodeId::address);
  }

  @Test
  void waitsForSchedulesToStopAppearingThenMovesOnlyThoseInRangeOfTheHighestId() {
    List<Mote> motes = chain(1, 1, 1, 4);
    assertThat(site.round().proposals()).isEmpty();
    site.round();
    assertThat(motes.stream().map(mote -> target(mote).orElse(0L))).containsExactly(0L, 0L, 4L, 4L);
    assertThat(motes.get(2).get(Knob.SOLE_SCHEDULE)).isFalse();
  }

  @Test
  void canChooseTheScheduleWithMostFollowers() {
    var settings = new RuleSettings.Unify(RuleSettings.Target.MOST_FOLLOWERS, Duration.ZERO);
    site = new Site(new RuleSet(List.of(new Unification(settings))));
    List<Mote> motes = chain(1, 1, 1, 4);
    site.round();
    assertThat(target(motes.get(3))).contains(1L);
  }

  @Test
  void aNodeDropsItsOldScheduleOnlyOnceEveryNeighbourHasMoved() {
    List<Mote> motes = chain(3, 3, 1);
    Mote border = motes.get(1).following(3, 1);
    site.rounds(3);
    assertThat(border.desired.has(Knob.SOLE_SCHEDULE)).isFalse();
    motes.get(2).following(3, 1);
    site.round();
    assertThat(border.get(Knob.SOLE_SCHEDULE)).isTrue();
  }

  @Test
  void aDeadNeighbourHoldsABorderNodeUpOnlyUntilItCountsAsSilent() {
    List<Mote> motes = chain(3, 3, 1);
    Mote border = motes.get(1).following(3, 1);
    site.silence(motes.get(2));
    site.rounds(5);
    assertThat(border.desired.has(Knob.SOLE_SCHEDULE)).isFalse();
    site.round();
    assertThat(border.get(Knob.SOLE_SCHEDULE)).isTrue();
  }

  @Test
  void aNewcomerWithAHigherIdComesToTheNetworkEvenAfterARestart() {
    List<Mote> motes = chain(2, 2, 2);
    site.rounds(2);
    site.restart();
    Mote newcomer = site.add(9).following(9).under(motes.get(2));
    site.rounds(2);
    assertThat(target(newcomer)).contains(2L);
    assertThat(motes.stream().flatMap(mote -> target(mote).stream())).containsOnly(2L);
  }

  @Test
  void theDeathOfTheSynchronizerMovesNobody() {
    List<Mote> motes = chain(3, 3, 3);
    site.rounds(2);
    site.silence(motes.get(2));
    assertThat(IntStream.range(0, 6).mapToObj(i -> site.round().proposals()))
        .allMatch(List::isEmpty);
  }

  @Test
  void aSinkThatSleepsIsTheTarget() {
    List<Mote> motes = chain(1, 2);
    motes.get(0).sinkSchedule = NodeId.ofShort(1);
    site.round();
    assertThat(target(motes.get(1))).contains(1L);
  }
}
