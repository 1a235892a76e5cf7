package io.dormouse.radio.stock;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualStockNode;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Retunes a simulated site twice, while frames are lost and every part of it restarts. */
class FiftySleepersTest {
  private static final double LOSS_PER_TRY = 0.4;

  private final Map<NodeId, VirtualStockNode> nodes = new LinkedHashMap<>();
  private final Map<NodeId, Integer> pathLossDb = new HashMap<>();
  private Site site;

  @ParameterizedTest
  @CsvSource({"S1, 1", "S2C, 2", "XBEE3, 3", "XBEE3, 4"})
  void allAreRetunedAndNoneIsStranded(Generation coordinator, long seed) {
    site = new Site(coordinator, "{}", seed);
    for (int i = 1; i <= 50; i++) {
      NodeId id = i % 2 == 0 ? NodeId.ofShort(i) : NodeId.ofExtended(0x0013A200_41000000L + i);
      pathLossDb.put(id, 60 + site.random.nextInt(30));
      nodes.put(
          id, site.sleeper(id, Generation.values()[i % 3]).link(pathLossDb.get(id), LOSS_PER_TRY));
    }
    site.start();

    rollOut(1, 19.97, Map.of("contention_window", 7, "tx_power_dbm", -10));
    nodes.forEach(
        (id, node) -> {
          assertThat(List.of(node.parameter("SP"), node.parameter("RN")))
              .containsExactly(1997L, 3L);
          assertThat(site.reports.get(id).rssiDbm())
              .isGreaterThanOrEqualTo(Math.min(-82, -pathLossDb.get(id)));
          assertThat(node.parameter("PL") == 0 || pathLossDb.get(id) > 72).isTrue();
        });

    // A node that takes a second command was not stranded by the first.
    rollOut(2, 5.97, Map.of("contention_window", 1, "tx_power_dbm", 30));
    assertThat(nodes.values())
        .extracting(
            node -> node.parameter("SP"),
            node -> node.parameter("RN"),
            node -> node.parameter("PL"))
        .containsOnly(tuple(597L, 1L, 4L));
    assertThat(site.changes()).allMatch(change -> change.matches("\\w+ (AC|(SP|RN|PL)=\\d+)"));
  }

  private void rollOut(int version, double sleepSeconds, Map<String, ?> others) {
    // An S1 that samples is awake for its ST, and the other models for 30 ms.
    Function<NodeId, NodeSettings> settings =
        id -> {
          double awake = nodes.get(id).parameter("HV") >> 8 == 0x17 ? 2 : 0.03;
          return NodeSettings.fromPlain(others)
              .with(Knob.DUTY, DutyCycle.nearest(awake / (awake + sleepSeconds)));
        };
    Scheduler.Timer repeats =
        site.time.every(
            ofMinutes(2),
            () ->
                nodes.keySet().stream()
                    .filter(id -> !isConfirmed(id, version))
                    .forEach(id -> site.dialect.command(id, version, settings.apply(id))));
    for (int fault = 0; fault < 30; fault++) {
      site.time.advance(ofSeconds(site.random.nextInt(240)));
      switch (site.random.nextInt(5)) {
        case 0 -> site.start();
        case 1 -> site.module.reset();
        default -> List.copyOf(nodes.values()).get(site.random.nextInt(nodes.size())).powerUp();
      }
    }
    site.time.advance(ofHours(5));
    repeats.cancel();

    assertThat(nodes.keySet()).allMatch(id -> isConfirmed(id, version));
    assertThat(nodes.values())
        .allMatch(node -> node.parameter("SP") <= site.module.parameter("SP"));
  }

  private boolean isConfirmed(NodeId id, int version) {
    return site.words.containsKey(id) && site.words.get(id).version() == version;
  }
}
