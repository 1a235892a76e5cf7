package io.dormouse.radio.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.analytics.model.SlotPlan.Access;
import io.dormouse.analytics.model.SlotPlan.Bands;
import io.dormouse.analytics.model.SlotPlan.Reservation;
import io.dormouse.analytics.model.SlotPlan.Role;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SlotsTest {
  private static final Bands BANDS = new Bands(8, 24);
  private static final String CHAIN =
      """
      duration: 30min
      warmup: 2min
      control: false
      sink: sleeps
      topology: {kind: chain, nodes: 5, spacing: 20m, range: 30m, carrier-sense: 70m}
      traffic: [{from: farthest, every: %s}]
      """;
  private static final String STAR =
      """
      duration: 30min
      control: false
      sink: sleeps
      topology: {kind: star, nodes: 5, radius: 10m, range: 30m}
      """;

  @Test
  void dataSlotsInRouteOrderDeliverWithinOneFrame() {
    Run run = Run.of(CHAIN.formatted("2s"));
    for (int node = 1; node <= 4; node++) {
      run.impose(node, slots(SlotPlan.reserved(List.of(send(5 - node), receive(4 - node)))));
    }

    Results results = run.finish();

    assertThat(Run.of(CHAIN.formatted("2s")).finish().delivery()).isLessThan(0.5);
    assertThat(results.delivery()).isEqualTo(1);
    assertThat(results.latencyP95()).isLessThan(Duration.ofMillis(1750));
  }

  @Test
  void aLostFrameCostsOneSlotAndNotTheRest() {
    Run run = Run.of(CHAIN.formatted("1s") + "link-loss: 10%");
    for (int node = 1; node <= 4; node++) {
      Reservation in = new Reservation(3 * (4 - node), 3, Role.RECEIVE);
      Reservation out = new Reservation(3 * (5 - node), 3, Role.SEND);
      run.impose(node, slots(SlotPlan.reserved(List.of(in, out))));
    }

    assertThat(run.finish().latencyP95()).isLessThan(Duration.ofSeconds(10));
  }

  @Test
  void aSlotThatTheParentDoesNotKnowFallsBackToContention() {
    Run run = Run.of(CHAIN.formatted("20s")).impose(3, slots(SlotPlan.reserved(List.of(send(2)))));

    assertThat(run.finish().delivery()).isEqualTo(1);
  }

  @Test
  void twoLinksShareASlotOnlyAtLowPower() {
    // At full power node 2 disturbs node 4, which is receiving from node 5 in the same slot.
    String chain =
        """
        duration: 20min
        control: false
        topology: {kind: chain, nodes: 6, spacing: 10m, range: 15m, carrier-sense: 25m}
        traffic: [{from: farthest, every: 1.8s}]
        """;
    Map<Integer, Double> delivery = new HashMap<>();
    for (int dbm : List.of(0, -5)) {
      Run run = Run.of(chain);
      for (int node = 1; node <= 5; node++) {
        SlotPlan plan = SlotPlan.reserved(List.of(send(node % 3), receive((node + 1) % 3)));
        run.impose(node, slots(plan).with(Knob.TX_POWER_DBM, dbm));
      }
      delivery.put(dbm, run.finish().delivery());
    }

    assertThat(delivery.get(-5)).isEqualTo(1);
    assertThat(delivery.get(0)).isLessThan(0.9);
  }

  @Test
  void ownersTakeTurnsWithoutCollisions() {
    String saturated =
        STAR + "traffic: [{from: all, every: 1s}]\nmac: {duty: 2%, contention-window: 3}";
    Run run = Run.of(saturated);
    for (int node = 1; node <= 4; node++) {
      run.impose(
          node,
          slots(new SlotPlan(Access.OWNER_PRIORITY, node - 1, 4, 4, new Bands(0, 1), List.of())));
    }

    // A listen window of 14.7 ms at 2 % is 41 frames in a superframe of 30 s.
    assertThat(run.finish().throughputPps()).isCloseTo(41 / 30.0, withinPercentage(3));
    assertThat(Run.of(saturated).finish().throughputPps()).isLessThan(0.8 * 41 / 30);
  }

  @Test
  void criticalReadingsOvertakeQueuesAndOwners() {
    Run run = Run.of(STAR + "traffic: [{from: all, every: 2s, critical: 3%}]");
    for (int node = 1; node <= 4; node++) {
      run.impose(
          node, slots(new SlotPlan(Access.OWNER_PRIORITY, node - 1, 4, 4, BANDS, List.of())));
    }

    Results results = run.finish();

    assertThat(results.latencyMean()).isGreaterThan(Duration.ofMinutes(2));
    assertThat(results.criticalLatencyMean()).isLessThan(Duration.ofMillis(1500));
  }

  @Test
  void aRendezvousSparesItsLinkTheContentionAndOthersTheWindow() {
    Run plain = Run.of(CHAIN.formatted("9s"));
    Run run = Run.of(CHAIN.formatted("9s"));
    run.impose(4, rendezvous(Role.SEND))
        .impose(3, rendezvous(Role.RECEIVE))
        .impose(2, rendezvous(Role.SLEEP));

    plain.finish();

    assertThat(run.finish().delivery()).isEqualTo(1);
    assertThat(run.node(4).joules().get(Cause.DATA))
        .isLessThan(0.9 * plain.node(4).joules().get(Cause.DATA));
    assertThat(run.node(2).joules().get(Cause.LISTEN))
        .isLessThan(0.9 * plain.node(2).joules().get(Cause.LISTEN));
  }

  private static NodeSettings rendezvous(Role role) {
    return slots(
        new SlotPlan(
            Access.OWNER_PRIORITY, 0, 1, 4, Bands.NONE, List.of(new Reservation(0, 1, role))));
  }

  private static Reservation send(int slot) {
    return new Reservation(slot, 1, Role.SEND);
  }

  private static Reservation receive(int slot) {
    return new Reservation(slot, 1, Role.RECEIVE);
  }

  private static NodeSettings slots(SlotPlan plan) {
    return NodeSettings.of(Knob.SLOTS, plan);
  }
}
