package io.dormouse.analytics.guard;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.MeshCycle;
import io.dormouse.analytics.model.MeshTraits;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.analytics.model.Targets;
import io.dormouse.analytics.model.Traffic;
import io.dormouse.analytics.policy.Proposal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The guard on a DigiMesh network whose cycle is 20 s, at a duty cycle of 10 %. */
class MeshGuardTest {
  private static final MeshCycle CYCLE =
      new MeshCycle(
          ofSeconds(18), ofSeconds(2), ofSeconds(2), new Range<>(ofSeconds(1), ofMinutes(15)));
  private static final NodeSettings SLOWER = NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(2.5));

  private final Guard guard = new Guard(Limits.DEFAULT);
  private final Node sampler = member(1, false, ofMinutes(10));

  @Test
  void aSketchOnAnotherMemberBarsPoliciesButNotOperators() {
    Fleet fleet = fleet(member(2, true, ofMinutes(10)));

    Verdict verdict = review(SLOWER, fleet);

    assertThat(verdict.allowed()).isEqualTo(NodeSettings.NONE);
    assertThat(verdict.notes()).singleElement().asString().contains("a sketch drives node 0002");
    assertThatCode(() -> guard.check(sampler, SLOWER, fleet)).doesNotThrowAnyException();
  }

  @Test
  void anotherMembersLatencyTargetBoundsTheCycle() {
    Verdict verdict = review(SLOWER, fleet(member(2, false, ofSeconds(45))));

    assertThat(verdict.allowed().get(Knob.DUTY)).contains(DutyCycle.ofPercent(5));
    assertThat(verdict.notes()).endsWith("a sample every 40 s");
  }

  @Test
  void aTargetThatTheCommissionedCycleMissesDoesNotShortenIt() {
    Verdict verdict = review(SLOWER, fleet(member(2, false, ofSeconds(5))));

    assertThat(verdict.allowed().get(Knob.DUTY)).contains(CYCLE.duty());
  }

  @Test
  void noPolicyChangesAPowerOrTheSynchronizer() {
    NodeSettings wish = NodeSettings.of(Knob.TX_POWER_DBM, 2).with(Knob.SYNCHRONIZER, sampler.id());

    assertThat(review(wish, fleet(member(2, false, ofMinutes(10)))).allowed())
        .isEqualTo(NodeSettings.NONE);
  }

  private Verdict review(NodeSettings wish, Fleet fleet) {
    return guard.review(List.of(new Proposal(sampler.id(), wish, "test", "why")), fleet).get(0);
  }

  private Fleet fleet(Node other) {
    return Fleet.of(Instant.EPOCH, NodeId.COORDINATOR, List.of(sampler, other));
  }

  private static Node member(int address, boolean sketch, Duration latency) {
    StockTraits stock =
        new StockTraits(
            StockTraits.Protocol.SYNCHRONOUS_DIGIMESH,
            sketch,
            StockTraits.Pace.REGULAR,
            StockTraits.Answering.RELIABLY,
            null,
            null);
    Capabilities capabilities =
        new Capabilities(
            Capabilities.Kind.STOCK_XBEE,
            Set.of(Knob.DUTY, Knob.SYNCHRONIZER, Knob.TX_POWER_DBM),
            CYCLE.duties(),
            new Range<>(0, 0),
            List.of(2, 8),
            null,
            stock,
            new MeshTraits(CYCLE, ofMinutes(1), 1, true, CYCLE.period()));
    NodeSettings running = NodeSettings.of(Knob.DUTY, CYCLE.duty()).with(Knob.TX_POWER_DBM, 8);
    return new Node(
        NodeId.ofShort(address),
        capabilities,
        Instant.EPOCH,
        null,
        Instant.EPOCH,
        Traffic.NONE,
        null,
        new Targets(latency, 0.99, null),
        NodeSettings.NONE,
        running,
        running,
        NodeSettings.NONE,
        true);
  }
}
