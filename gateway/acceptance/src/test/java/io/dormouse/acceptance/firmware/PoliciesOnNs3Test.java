package io.dormouse.acceptance.firmware;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Durations;
import io.dormouse.config.scenario.Flow;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Selection;
import io.dormouse.radio.sim.Results;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each policy against untuned nodes, by what the firmware's radios really did. */
class PoliciesOnNs3Test {
  private static final Scenario ROOM = Ns3Run.scenario("room");
  private static final Scenario CHAIN = Ns3Run.scenario("chain");

  /** A chain that is short of time, so that IH-MAC reserves frames and neighbours sleep in them. */
  private static final Scenario FULL_CHAIN = CHAIN.withLoad(2);

  private static final Scenario ALARMS =
      CHAIN.toBuilder()
          .traffic(Flow.events(new Selection.Farthest(), Duration.ofSeconds(15)))
          .build();

  private static final Map<List<Object>, Results> UNTUNED = new HashMap<>();

  /** A figure that the policy must bring below a share of its untuned value. */
  private record Effect(
      String policy, String settings, Scenario site, Figure figure, double share) {
    @Override
    public String toString() {
      return policy;
    }
  }

  private enum Figure {
    POWER,
    LATENCY;

    double of(Results results) {
      return this == POWER ? results.powerMeanMw() : Durations.seconds(results.latencyMean());
    }
  }

  static Stream<Arguments> effects() {
    return Stream.of(
            new Effect("fixed", "rules: {base-duty: 1%}", ROOM, Figure.POWER, 0.4),
            new Effect("ds-mac", "", CHAIN, Figure.LATENCY, 0.6),
            new Effect("ddc", "", CHAIN, Figure.LATENCY, 0.5),
            new Effect("uddc", "", ROOM, Figure.POWER, 0.7),
            new Effect("esmac", "", ROOM, Figure.POWER, 0.95),
            new Effect("cwq", "", ROOM, Figure.POWER, 0.6),
            new Effect("event", "", ALARMS, Figure.LATENCY, 0.6),
            new Effect("ih-mac", "", FULL_CHAIN, Figure.POWER, 0.97),
            new Effect("ep-mac", "", ROOM, Figure.POWER, 0.4),
            new Effect("auto", "", ROOM, Figure.POWER, 0.2))
        .flatMap(effect -> Ns3Run.seeds().mapToObj(seed -> Arguments.of(effect, seed)));
  }

  @ParameterizedTest
  @MethodSource("effects")
  void itsCommandsAreConfirmedAndTheRadiosShowIt(Effect effect, long seed) {
    double untuned =
        effect
            .figure()
            .of(
                UNTUNED.computeIfAbsent(
                    List.of(effect.site(), seed), key -> untuned(effect.site(), seed)));
    try (Ns3Run run = new Ns3Run(effect.site(), effect.policy(), effect.settings(), seed)) {
      double tuned = effect.figure().of(run.until(effect.site().duration()).loop.field().results());
      System.out.printf(
          "%s, seed %d: %s %.2f against %.2f; %d confirmed%n",
          effect, seed, effect.figure(), tuned, untuned, run.decisions("confirmed"));
      assertThat(tuned).isLessThan(effect.share() * untuned);

      // A policy may have a command under way at any one moment.
      for (int i = 0; i < 60 && !isConfirmed(run); i++) {
        run.loop.advance(Duration.ofSeconds(10));
      }
      assertThat(isConfirmed(run)).isTrue();
      assertThat(run.decisions("confirmed")).isPositive();
      assertThat(run.decisions("refused") + run.decisions("lost")).isZero();
    }
  }

  private static Results untuned(Scenario site, long seed) {
    try (Ns3Run run = new Ns3Run(site, "fixed", seed)) {
      return run.until(site.duration()).loop.field().results();
    }
  }

  private static boolean isConfirmed(Ns3Run run) {
    return run.loop.fleet().nodes().values().stream()
        .allMatch(node -> node.desired().differingFrom(node.confirmed()).isEmpty());
  }
}
