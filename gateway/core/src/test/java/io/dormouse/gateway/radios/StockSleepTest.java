package io.dormouse.gateway.radios;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.loop.Ledger;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualStockNode;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whose sleep the policies change, and to what. */
class StockSleepTest {
  private static final NodeId NODE = NodeId.ofShort(1);
  private static final String AUTO = "control: {mode: apply}\ntargets: {latency-p95: 20s}";

  private final XBeeSite site = new XBeeSite();

  @ParameterizedTest
  @CsvSource({
    "S1, 'a sample every 1 s while awake for 2 s, then none for 15 s'",
    "XBEE3, a sample every 15 s"
  })
  void aProposalStatesTheIntervalThatFollows(Generation model, String interval) {
    sleeper(model);
    site.start(AUTO);
    site.time.advance(ofMinutes(10));

    assertThat(site.view(NODE).at("/reasons/duty_percent/reason").asText()).contains(interval);
    assertThat(longestGap()).isBetween(ofMillis(14_950), ofMillis(15_050));
  }

  @Test
  void aModuleThatStaysAwakeAgainstItsGuideIsFoundOutAndKeptWithinTheTarget() {
    sleeper(Generation.S1).commission("HV", 0x2E46).commission("VR", 0x2003);
    site.start(AUTO);
    site.time.advance(ofHours(1));

    assertThat(site.view(NODE).at("/module/awake_s").asDouble()).isEqualTo(2);
    assertThat(site.view(NODE).at("/confirmed/duty_percent").asDouble()).isBetween(11.0, 13.0);
    assertThat(longestGap()).isBetween(ofSeconds(14), ofSeconds(17));
  }

  @Test
  void aDutyCycleThatWasStoredForABriefWakeKeepsItsSleep() {
    VirtualStockNode node = sleeper(Generation.S1).commission("SP", 597);
    site.module.commission("SP", 597);
    site.recorder
        .state("nodes")
        .put(
            NODE.toString(),
            """
            {"radio":"xbee","capabilities":{"kind":"STOCK_XBEE","knobs":["duty_percent"],
            "duty":{"min":{"ppm":1153},"max":{"ppm":230769}},"contention_window":{"min":0,"max":7},"tx_powers_dbm":[]},
            "last_heard":"%1$s","reported_at":"%1$s","ledger":{"desired":{"duty_percent":0.5},
            "confirmed":{"duty_percent":0.5,"contention_window":0,"tx_power_dbm":0},"pending":false,"version":1,
            "version_in_force":1,"refused":{},"initial":{"duty_percent":1},"fall_backs":0,"reasons":{}}}"""
                .formatted(site.time.now()));
    site.start("control: {policy: fixed, mode: observe}");
    site.time.advance(ofMinutes(10));

    assertThat(node.parameter("SP")).isEqualTo(597);
    Ledger ledger = site.tracked(NODE).ledger();
    assertThat(Stream.of(ledger.desired(), ledger.confirmed(), ledger.initial()))
        .map(settings -> settings.get(Knob.DUTY).orElseThrow().percent())
        .containsExactly(25.0941, 25.0941, 40.2414);
    assertThat(ledger.version()).isOne();
  }

  @Test
  void noPolicyChangesTheSleepOfASketchButAnOperatorMay() {
    VirtualStockNode node = sleeper(Generation.XBEE3);
    site.start(AUTO);
    site.time.advance(ofMinutes(10));
    assertThat(node.parameter("SP")).isGreaterThan(1000);

    site.hear(NODE, "T=21.5\\n", ofMinutes(10));
    assertThat(node.parameter("SP")).as("given back").isEqualTo(200);

    site.start("control: {policy: fixed, mode: apply}\nrules: {base-duty: 0.5%}");
    site.time.advance(ofHours(2));
    assertThat(node.parameter("SP")).isEqualTo(200);
    assertThat(site.view(NODE).get("remarks").toString()).contains("a sketch drives");

    site.start("control: {mode: apply}\nnodes: {'0001': {pin: {duty_percent: 0.5}}}");
    site.time.advance(ofMinutes(10));
    assertThat(node.parameter("SP")).isEqualTo(597);
  }

  @ParameterizedTest
  @CsvSource({"0x100D, 0x100D, Zigbee", "0x300B, 0x300B, DigiMesh", "0, 0x100D, Zigbee"})
  void otherNetworksAreHeardAndNeverChanged(
      int coordinatorFirmware, int nodeFirmware, String protocol) {
    VirtualStockNode node = sleeper(Generation.XBEE3).commission("VR", nodeFirmware).link(40, 0);
    site.module
        .commission("HV", coordinatorFirmware == 0 ? 0 : 0x4247)
        .commission("VR", coordinatorFirmware);
    site.start(AUTO + "\nnodes: {'0001': {pin: {contention_window: 7}}}");
    site.time.advance(ofHours(2));

    assertThat(site.readings()).isNotEmpty();
    assertThat(Stream.of("SP", "RN", "PL").map(node::parameter)).containsExactly(200L, 0L, 4L);
    assertThat(site.module.parameter("SP")).isEqualTo(200);
    assertThat(site.view(NODE).at("/module/protocol").asText()).isEqualTo(protocol);
    assertThatThrownBy(
            () ->
                site.loop
                    .parts()
                    .control()
                    .guard()
                    .check(
                        site.loop.parts().snapshots().of(site.tracked(NODE)),
                        NodeSettings.of(Knob.DATA_WINDOW, 3),
                        site.loop.parts().stations().get().get(0).fleet()))
        .hasMessageContaining(protocol + " nodes are");
  }

  private VirtualStockNode sleeper(Generation model) {
    site.module.commission("SP", 200).commission("ST", 2000);
    VirtualStockNode node = site.module.addNode(NODE, model, site.random);
    node.commission("SM", 4)
        .commission("SP", 200)
        .commission("ST", 2000)
        .commission("IR", 1000)
        .powerUp();
    return node;
  }

  /** Between the samples of the next minutes. */
  private Duration longestGap() {
    site.time.advance(ofMinutes(2));
    site.entries.clear();
    site.time.advance(ofMinutes(3));
    List<Instant> times = site.recorded(Entry.Kind.READING).map(Entry::time).toList();
    return IntStream.range(1, times.size())
        .mapToObj(i -> Duration.between(times.get(i - 1), times.get(i)))
        .max(Duration::compareTo)
        .orElseThrow();
  }
}
