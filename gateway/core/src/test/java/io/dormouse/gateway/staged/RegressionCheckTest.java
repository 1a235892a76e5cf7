package io.dormouse.gateway.staged;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Targets;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegressionCheckTest {
  private static final NodeId ID = NodeId.ofShort(1);
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

  @ParameterizedTest(name = "{0} lost of 100 where {1} is usual: harm {2}")
  @CsvSource({"0, 0, false", "4, 0, false", "8, 0, true", "15, 0.1, false", "30, 0.1, true"})
  void deliveryCountsAsWorseOnlyBeyondChance(int lost, double usualLoss, boolean harmful) {
    RegressionCheck harm =
        new RegressionCheck(List.of(node(Traffic.NONE, START)), () -> START, 0.5);
    Traffic traffic = Traffic.NONE;
    Instant now = START;
    List<ServiceBefore> baselines =
        List.of(new ServiceBefore(ID, Duration.ofSeconds(1), usualLoss));
    for (int i = 0; i <= 100 - lost; i++) {
      now = now.plusSeconds(10);
      int missed = i == 0 ? 50 : i <= lost ? 1 : 0;
      traffic = traffic.plus(new Reading(List.of(), Duration.ofSeconds(1), false, missed), now);
      if (i == 0) {
        assertThat(harm.find(baselines, Map.of(ID, node(traffic, now)), now))
            .as("an older gap")
            .isEmpty();
      }
    }

    Optional<String> found = harm.find(baselines, Map.of(ID, node(traffic, now)), now);

    assertThat(found.isPresent()).isEqualTo(harmful);
  }

  @Test
  void aNodeWhoseReadingsHaveDriedUpNeedOnlyBeHeard() {
    Traffic traffic = Traffic.NONE;
    for (int age = 50; age > 0; age -= 10) {
      traffic =
          traffic.plus(new Reading(List.of(), Duration.ZERO, false, 0), START.minusSeconds(age));
    }
    RegressionCheck harm = new RegressionCheck(List.of(node(traffic, START)), () -> START, 0.5);
    Duration wait = Duration.ofMinutes(15);

    assertThat(harm.canJudge(node(traffic, START.plusSeconds(60)), wait)).isFalse();
    assertThat(harm.canJudge(node(traffic, START.plus(wait)), wait)).isTrue();
  }

  private static Node node(Traffic traffic, Instant heard) {
    NodeSettings none = NodeSettings.NONE;
    return new Node(
        ID,
        Capabilities.unknown(Capabilities.Kind.DORMOUSE),
        heard,
        null,
        heard,
        traffic,
        null,
        Targets.DEFAULT,
        none,
        none,
        none,
        none,
        true);
  }
}
