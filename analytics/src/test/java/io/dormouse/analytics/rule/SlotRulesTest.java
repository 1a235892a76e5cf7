package io.dormouse.analytics.rule;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.analytics.model.SlotPlan.Reservation;
import io.dormouse.analytics.model.SlotPlan.Role;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Proposal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlotRulesTest {
  private static List<Reservation> held(Mote mote) {
    return mote.get(Knob.SLOTS).reservations();
  }

  private static ParentLink link(String ends, String disturbs) {
    return new ParentLink(
        NodeId.ofShort(ends.charAt(0)),
        NodeId.ofShort(ends.charAt(1)),
        disturbs.chars().mapToObj(NodeId::ofShort).collect(Collectors.toSet()));
  }

  @Test
  void theWorkedExampleOfEpMacGives12234() {
    SlotTable table = new SlotTable(4);
    List<Integer> slots = new ArrayList<>();
    for (ParentLink link :
        List.of(
            link("AB", "CD"), link("BC", ""), link("AD", ""), link("BD", "AC"), link("CD", "AB"))) {
      int slot = table.find(link, 1).orElseThrow();
      table.take(link, slot, 1);
      slots.add(slot + 1);
    }
    assertThat(slots).containsExactly(1, 2, 2, 3, 4);
    assertThat(table.find(link("AB", "CD"), 1)).isEmpty();
  }

  @Test
  void epMacSetsTheFrameAndKeepsARelaysSlotsAdjacent() {
    Site site = Site.running("ep-slots");
    Mote relay = site.add(1);
    site.add(2).under(relay).received = 0;
    site.add(3).under(relay).received = 0;
    site.round();
    assertThat(relay.duty()).isEqualTo(2.5);
    assertThat(held(relay))
        .containsExactly(new Reservation(0, 2, Role.RECEIVE), new Reservation(2, 1, Role.SEND));
  }

  @ParameterizedTest(name = "a packet every {0} s, queue {1}: {2} slots")
  @CsvSource({"60, 0, 1", "5, 0, 1", "4.9, 0, 2", "1, 0, 5", "5, 4, 2", "5, 50, 3", "0.01, 0, 63"})
  void epMacGivesSlotsByLoadAndBacklog(double gap, int queue, int slots) {
    Site site = Site.running("ep-slots");
    Mote mote = site.add(1);
    mote.queue = List.of(queue);
    site.read(mote, 5, gap, false);
    site.round();
    assertThat(held(mote)).containsExactly(new Reservation(0, slots, Role.SEND));
  }

  @Test
  void aHeavyLinkKeepsItsSlotsWhenANewcomerJoins() {
    Site site = Site.running("ep-slots");
    Mote heavy = site.add(1);
    site.read(heavy, 5, 1, false);
    site.round();
    Mote newcomer = site.add(2);
    assertThat(site.round().proposals()).extracting(Proposal::node).containsExactly(newcomer.id);
  }

  @ParameterizedTest(name = "{0}: parallel {1}")
  @CsvSource({"ep-slots, false", "power ep-slots, true"})
  void lowerPowerLetsLinksShareASlot(String rules, boolean parallel) {

    Site site = Site.running(rules.split(" ", -1));
    Mote left = site.add(3).under(site.add(1));
    Mote right = site.add(4).under(site.add(2)).near(left, -85);
    site.round();
    assertThat(held(left).equals(held(right))).isEqualTo(parallel);
  }

  @ParameterizedTest(name = "queue {0}: {1} reservations")
  @CsvSource({"5, 0", "6, 1"})
  void ihMacMakesARendezvousAboveFivePackets(int queue, int reservations) {
    Site site = Site.running("ih-slots");
    Mote mote = site.add(1);
    mote.queue = List.of(0, 50, queue, 1, 9);
    site.round();
    assertThat(held(mote)).hasSize(reservations);
  }

  @Test
  void neighboursSleepThroughARendezvousUntilTheQueueStaysLow() {
    Site site = Site.running("ih-slots");
    Mote relay = site.add(1);
    Mote busy = site.add(2).under(relay);
    Mote other = site.add(3).under(relay);
    busy.queue = List.of(9);
    site.round();
    int slot = busy.get(Knob.SLOTS).id();
    assertThat(held(busy)).containsExactly(new Reservation(slot, 1, Role.SEND));
    assertThat(held(relay)).containsExactly(new Reservation(slot, 1, Role.RECEIVE));
    assertThat(held(other)).containsExactly(new Reservation(slot, 1, Role.SLEEP));

    site.restart();
    busy.queue = List.of(2);
    site.rounds(5);
    busy.queue = List.of(1);
    site.rounds(2);
    assertThat(held(busy)).isNotEmpty();
    site.round();
    assertThat(Stream.of(busy, relay, other).map(SlotRulesTest::held)).allMatch(List::isEmpty);
  }

  @Test
  void aNodeOnAnotherFrameLosesItsPlanAndIsToldWhy() {
    Site site = Site.running("ih-slots");
    Mote relay = site.add(1);
    site.add(2).under(relay);
    Mote odd = site.add(3).under(relay);
    site.round();
    odd.set(Knob.DUTY, DutyCycle.ofPercent(5));
    assertThat(site.round().remarks()).extracting(Plan.Remark::node).containsExactly(odd.id);
    assertThat(odd.get(Knob.SLOTS)).isEqualTo(SlotPlan.NONE);
  }

  @Test
  void aPlanWaitsForTheLastOneToLandButNotForEver() {
    Site site = new Site(Policies.combining(List.of("ep-slots"), RuleSettings.DEFAULT));
    Mote mote = site.add(1);
    site.rounds(2);
    assertThat(mote.desired.has(Knob.SLOTS)).isFalse();
    site.round();
    assertThat(held(mote)).hasSize(1);

    mote.desired = mote.desired.with(Knob.BURST, 2);
    Mote newcomer = site.add(2);
    site.rounds(29);
    assertThat(site.round().remarks()).extracting(Plan.Remark::node).containsExactly(mote.id);
    assertThat(newcomer.desired.has(Knob.SLOTS)).isFalse();
    site.round();
    assertThat(held(newcomer)).hasSize(1);
  }

  @Test
  void theEnergyModelSumsTheRadioStates() {
    Site site = Site.running("ih-slots");
    Mote mote = site.add(1);
    mote.charge = 0.5;
    mote.queue = List.of(9);
    // Of each second: transmit 5 ms, receive 15, idle 80, starting 2, asleep 898.
    double drainMw = 0.005 * 60 + 0.015 * 50 + 0.082 * 40 + 0.898 * 0.1;
    // A rendezvous takes one window in eight.
    double plannedMw = drainMw - 0.082 / 8 * (40 - 0.1);

    Plan.Outlook outlook = requireNonNull(site.round().outlook());

    assertThat(Durations.seconds(outlook.lifetimeNow()))
        .isCloseTo(500_000 / drainMw, Offset.offset(1.0));
    assertThat(Durations.seconds(outlook.lifetimePlanned()))
        .isCloseTo(500_000 / plannedMw, Offset.offset(1.0));
  }
}
