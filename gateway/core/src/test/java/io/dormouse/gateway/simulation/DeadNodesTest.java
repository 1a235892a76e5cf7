package io.dormouse.gateway.simulation;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.rule.Policies;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.gateway.internal.running.LoopParts;
import io.dormouse.gateway.journal.Entry;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the loop makes of Dormouse nodes that die, or only seem to, in a simulated chain. */
class DeadNodesTest {
  private static final NodeId RELAY = NodeId.ofShort(2);
  private static final NodeId LEAF = NodeId.ofShort(3);
  private static final String CHAIN =
      """
      duration: 12h
      radio: cc2420
      sink: always-on
      battery: 100kJ
      topology: {kind: chain, nodes: 4, spacing: 20m, range: 30m}
      mac: {duty: 5%}
      targets: {latency-p95: 30s}
      """;
  private static final String STEADY = "traffic: [{from: all, every: 30s}]\n";

  private final List<Entry> entries = new ArrayList<>();

  static List<String> policies() {
    return Policies.NAMES;
  }

  @ParameterizedTest
  @MethodSource("policies")
  void noPolicyTunesADeadRelayOrTheNodeBehindIt(String policy) {
    ClosedLoop site = start(CHAIN + STEADY);
    site.advance(ofMinutes(20));
    site.field().kill(RELAY);
    site.advance(ofMinutes(15));
    entries.clear();

    site.loop().switchPolicy(policy);
    site.advance(ofMinutes(20));

    assertThat(entries)
        .filteredOn(entry -> entry.kind() == Entry.Kind.DECISION)
        .extracting(Entry::node)
        .doesNotContain(RELAY, LEAF);
    assertThat(remarksOn(site, RELAY)).singleElement().asString().startsWith("the node is silent");
    assertThat(remarksOn(site, LEAF))
        .singleElement()
        .asString()
        .startsWith("its relay 0002 is silent");
    assertThat(remarksOn(site, NodeId.ofShort(1))).noneMatch(text -> text.contains("silent"));
  }

  @Test
  void whatARetiredPolicySetIsUndoneOnADeadNodeToo() {
    ClosedLoop site = start(CHAIN + STEADY);
    site.loop().switchPolicy("auto");
    site.advance(ofMinutes(30));
    assertThat(leaf(site).intended().get(Knob.DUTY))
        .isNotEqualTo(leaf(site).initial().get(Knob.DUTY));
    site.field().kill(LEAF);
    site.advance(ofHours(3));

    site.loop().switchPolicy("fixed");
    site.advance(ofMinutes(1));

    assertThat(leaf(site).intended().get(Knob.DUTY)).isEqualTo(leaf(site).initial().get(Knob.DUTY));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 120})
  void nodesThatReportEverMoreRarelyAreNotHeldToAnOldPromiseAfterACrash(int minutesOff) {
    ClosedLoop site = start(CHAIN);
    site.advance(ofMinutes(minutesOff == 0 ? 60 : 3));
    site.restartGateway(ofMinutes(minutesOff));
    site.advance(ofMinutes(45));
    assertThat(silenceAlerts()).isEmpty();

    site.field().kill(LEAF);
    site.advance(ofHours(3));
    assertThat(silenceAlerts()).containsExactly(LEAF);
  }

  private ClosedLoop start(String scenario) {
    ClosedLoop site = new ClosedLoop(Scenarios.parse(scenario), "fixed", 1);
    site.onEntry(entries::add);
    return site;
  }

  private List<NodeId> silenceAlerts() {
    return entries.stream()
        .filter(entry -> "node-silent".equals(entry.tags().get("kind")))
        .map(entry -> requireNonNull(entry.node()))
        .toList();
  }

  private static Node leaf(ClosedLoop site) {
    return requireNonNull(site.fleet().nodes().get(LEAF));
  }

  private static List<String> remarksOn(ClosedLoop site, NodeId id) {
    LoopParts parts = site.loop().parts();
    return parts.tuning().remarksOn(parts.roster().find(id).orElseThrow()).stream()
        .map(Plan.Remark::text)
        .toList();
  }
}
