package io.dormouse.analytics.rule;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.analytics.model.SlotPlan.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Plans on random sites, judged by the geometry rather than by the planner's own idea of it. */
class SlotConflictsTest {
  private static final double RANGE = 25;

  @Property(tries = 40, seed = "4")
  void epMacPlansNeverConflict(@ForAll long seed) {
    Field field = new Field(seed, "power", "ep-slots");
    for (int round = 0; round < 4; round++) {
      field.stir();
      // The frame holds 78 exchanges of 50 ms.
      field.assertNoConflicts(78);
      assertThat(field.motes)
          .allMatch(mote -> field.slots(mote, Role.SEND).allMatch(slot -> slot < 78));
    }
  }

  @Property(tries = 40, seed = "5")
  void ihMacIdsAreUniqueWithinTwoHopsAndRendezvousNeverConflict(@ForAll long seed) {
    Field field = new Field(seed, "power", "ih-slots");
    for (int round = 0; round < 4; round++) {
      field.stir();
      int cycle = field.motes.get(0).get(Knob.SLOTS).cycle();
      field.assertNoConflicts(cycle);
      for (Mote mote : field.motes) {
        SlotPlan plan = mote.get(Knob.SLOTS);
        assertThat(plan.cycle()).isEqualTo(cycle);
        assertThat(
                mote.hears.keySet().stream()
                    .flatMap(one -> Stream.concat(Stream.of(one), one.hears.keySet().stream())))
            .noneMatch(other -> !other.equals(mote) && other.get(Knob.SLOTS).id() == plan.id());
        assertThat(
                field.slots(mote, Role.SEND).allMatch(slot -> slot % plan.idCount() == plan.id()))
            .isTrue();
        assertThat(Stream.of(Role.values()).flatMapToInt(role -> field.slots(mote, role)).count())
            .isLessThanOrEqualTo(cycle / 2);
      }
    }
  }

  @Property(tries = 20, seed = "6")
  void aSteadySiteNeedsNoMoreCommands(@ForAll long seed, @ForAll boolean reserved) {
    Field field = new Field(seed, "power", reserved ? "ep-slots" : "ih-slots");
    field.stir();
    field.stir();
    field.site.rounds(6);
    field.site.restart();
    assertThat(field.site.round().proposals())
        .noneMatch(proposal -> proposal.settings().has(Knob.SLOTS));
  }

  private static final class Field {
    final Site site;
    final List<Mote> motes = new ArrayList<>();
    private final Map<Mote, double[]> places = new HashMap<>();
    private final Random random;

    Field(long seed, String... rules) {
      site = Site.running(rules);
      random = new Random(seed);
    }

    /** Adds nodes, changes loads, and plans. */
    void stir() {
      for (int i = 3 + random.nextInt(10); i > 0; i--) {
        join();
      }
      for (Mote mote : motes) {
        mote.queue = List.of(random.nextInt(12));
        site.read(mote, 2, 0.5 + random.nextDouble() * 20, false);
      }
      site.round();
    }

    private void join() {
      Mote mote = site.add(motes.size() + 1);
      double[] place = {0, 0};
      if (!motes.isEmpty()) {
        Mote parent = motes.get(random.nextInt(motes.size()));
        double angle = random.nextDouble() * 2 * Math.PI;
        double distance = 2 + random.nextDouble() * (RANGE - 3);
        double[] from = requireNonNull(places.get(parent));
        place =
            new double[] {
              from[0] + distance * Math.cos(angle), from[1] + distance * Math.sin(angle)
            };
        mote.parent = parent.id;
        mote.rssiDbm = null;
      }
      places.put(mote, place);
      motes.stream()
          .filter(other -> rssi(mote, other) >= -95)
          .forEach(other -> mote.near(other, (int) Math.round(rssi(mote, other))));
      motes.add(mote);
    }

    private double rssi(Mote a, Mote b) {
      double[] p = requireNonNull(places.get(a));
      double[] q = requireNonNull(places.get(b));
      return -95 + 30 * Math.log10(RANGE / Math.hypot(p[0] - q[0], p[1] - q[1]));
    }

    IntStream slots(Mote mote, Role role) {
      return mote.get(Knob.SLOTS).reservations().stream()
          .filter(held -> held.role() == role)
          .flatMapToInt(held -> IntStream.range(held.firstSlot(), held.firstSlot() + held.slots()));
    }

    void assertNoConflicts(int slotCount) {
      for (Mote mote : motes) {
        assertThat(Stream.of(Role.values()).flatMapToInt(role -> slots(mote, role)))
            .doesNotHaveDuplicates();
      }
      for (int number = 0; number < slotCount; number++) {
        int slot = number;
        List<Mote> senders =
            motes.stream().filter(mote -> slots(mote, Role.SEND).anyMatch(s -> s == slot)).toList();
        assertThat(senders.stream().map(mote -> mote.parent)).doesNotHaveDuplicates();
        for (Mote sender : senders) {
          parent(sender)
              .ifPresent(parent -> assertThat(slots(parent, Role.RECEIVE)).contains(slot));
          senders.stream()
              .filter(other -> !other.equals(sender))
              .forEach(other -> assertUnheard(sender, other));
        }
      }
    }

    private void assertUnheard(Mote link, Mote other) {
      ends(link)
          .forEach(
              from ->
                  ends(other)
                      .forEach(
                          to ->
                              assertThat(rssi(from, to) + link.get(Knob.TX_POWER_DBM))
                                  .isLessThan(-95)));
    }

    private Stream<Mote> ends(Mote sender) {
      return Stream.concat(Stream.of(sender), parent(sender).stream());
    }

    private Optional<Mote> parent(Mote mote) {
      return motes.stream().filter(other -> other.id.equals(mote.parent)).findFirst();
    }
  }
}
