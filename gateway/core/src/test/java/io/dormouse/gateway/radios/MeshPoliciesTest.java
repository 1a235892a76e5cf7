package io.dormouse.gateway.radios;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.rule.Policies;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.ops.Operation;
import io.dormouse.testbed.digimesh.MeshModule;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Policies on a simulated DigiMesh network, whose cycle is 20 s to begin with. */
class MeshPoliciesTest {
  /** On ADC0, this is a battery in the lowest energy tier. */
  private static final int LOW_BATTERY = 560;

  private final MeshSite site = new MeshSite(1);
  private final List<MeshModule> chain = site.chain(60, 60, 60);
  private final MeshModule near = chain.get(0);
  private final MeshModule far = chain.get(2);

  @ParameterizedTest
  @MethodSource("policies")
  void noPolicyChangesAnythingUnlessTheSettingsOptIn(String policy) {
    chain.forEach(node -> node.save("NO", 4).reads(LOW_BATTERY));
    site.start(settings(policy, "apply", "10min", false));
    site.time.advance(ofHours(2));

    assertThat(site.mesh.writes()).isEmpty();
  }

  @Test
  void theWeakestBatteryDecidesTheTierAndANewOneUndoesIt() {
    far.reads(LOW_BATTERY);
    site.start(settings("esmac", "apply", "10min", true));
    site.time.advance(ofHours(2));
    assertThat(site.cycles()).containsOnly("78000+2000");
    assertThat(reasons("desired")).first().asString().contains(far.id(), "a sample every 80 s");

    far.reads(800);
    site.time.advance(ofHours(24));
    assertThat(site.cycles()).containsOnly("18000+2000");
    assertThat(site.mesh.hazards()).isEmpty();
  }

  @Test
  void theStrictestLatencyTargetBoundsTheSleep() {
    far.reads(LOW_BATTERY);
    site.start(
        settings("esmac", "apply", "10min", true)
            + "nodes: {\"%s\": {targets: {latency-p95: 1min}}}".formatted(near));
    site.time.advance(ofHours(6));

    assertThat(site.cycles()).containsOnly("38000+2000");
    assertThat(site.mesh.writes()).hasSize(3);
    assertThat(reasons("desired")).first().asString().contains("latency", "a sample every 40 s");
  }

  @Test
  void autoTakesTheLongestCycleThatTheTargetsAllowEachNodesSamples() {
    near.save("IF", 2);
    site.start(settings("auto", "apply", "3min", true));
    site.time.advance(ofHours(6));

    assertThat(site.cycles()).containsOnly("78000+2000");
    assertThat(site.mesh.writes()).hasSize(3);
  }

  @Test
  void observingOnlyProposesAndStatesTheSampleIntervalThatWouldFollow() {
    site.start(settings("auto", "observe", "3min", true));
    site.time.advance(ofHours(2));

    assertThat(site.mesh.writes()).isEmpty();
    assertThat(site.explain(far)).containsEntry("proposed", Map.of("duty_percent", 1.25));
    assertThat(reasons("proposed")).hasSize(3).allMatch(why -> why.contains("every 2.67 min"));
  }

  @Test
  void switchingToObserveCallsOffAChangeThatIsStillWaiting() {
    site.start(settings("auto", "observe", "3min", true));
    site.loop.switchMode(Mode.APPLY);
    assertThat(site.await(() -> !site.isSettled(), ofMinutes(10))).isTrue();

    site.loop.switchMode(Mode.OBSERVE);
    site.time.advance(ofHours(1));

    assertThat(site.mesh.writes()).isEmpty();
  }

  @Test
  void optingOutCallsOffAChangeThatIsStillWaiting() {
    site.start(settings("auto", "observe", "3min", true));
    site.loop.switchMode(Mode.APPLY);
    assertThat(site.await(() -> !site.isSettled(), ofMinutes(10))).isTrue();

    site.restart(settings("auto", "apply", "3min", false));
    site.time.advance(ofHours(1));

    assertThat(site.mesh.writes()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"esmac", "auto"})
  void aPinOnOneNodeKeepsPoliciesOffTheCycle(String policy) {
    far.reads(LOW_BATTERY);
    site.start(settings(policy, "observe", "10min", true));
    site.perform(Operation.PIN, Map.of("node", near.id(), "settings", Map.of("duty_percent", 5)));

    site.loop.switchMode(Mode.APPLY);
    site.time.advance(ofHours(3));

    assertThat(site.cycles()).containsOnly("38000+2000");
  }

  @ParameterizedTest
  @ValueSource(strings = {"esmac", "auto"})
  void aSketchOnOneNodeKeepsPoliciesOffTheCycleButNotOperators(String policy) {
    far.reads(LOW_BATTERY);
    near.prints("temperature=21.5");
    site.start(settings(policy, "apply", "10min", true));
    site.time.advance(ofHours(3));
    assertThat(site.mesh.writes()).isEmpty();
    assertThat(site.explain(far).get("remarks")).asString().contains("sketch drives node " + near);

    site.set(far, "duty_percent", 5);
    site.settle();
    assertThat(site.cycles()).containsOnly("38000+2000");
  }

  @Test
  void aSketchThatIsHeardLaterGetsTheCycleBack() {
    site.start(settings("auto", "apply", "1min", true));
    site.time.advance(ofHours(1));
    assertThat(site.cycles()).containsOnly("38000+2000");

    near.prints("temperature=21.5");
    site.time.advance(ofHours(1));

    assertThat(site.cycles()).containsOnly("18000+2000");
  }

  @Test
  void aSketchGetsItsPeriodBackEvenIfItsWakeWasTooShortToBeSetAgain() {
    site.start(settings("auto", "apply", "1min", true), ofSeconds(9), ofSeconds(1));
    site.time.advance(ofHours(1));
    assertThat(10 * far.get("OS") + far.get("OW")).isEqualTo(40_000);

    near.prints("temperature=21.5");
    site.time.advance(ofHours(1));

    assertThat(10 * far.get("OS") + far.get("OW")).isEqualTo(10_000);
  }

  @Test
  void aSketchIsNotTakenForDeadWhenTheCycleGrows() {
    near.save("IR", 0).prints("temperature=21.5\n");
    site.start(settings("fixed", "apply", "1h", false) + "alerts: {missed-reports: 2}");
    site.set(far, "duty_percent", 0.625);
    site.time.advance(ofHours(2));

    assertThat(site.cycles()).containsOnly("318000+2000");
    assertThat(site.entries)
        .noneMatch(
            entry ->
                entry.kind() == Entry.Kind.ALERT && "node-silent".equals(entry.tags().get("kind")));
  }

  /** Commissioned with a wake so short that its duty cycle, once left, needs twice the period. */
  @ParameterizedTest
  @ValueSource(strings = {"auto", "esmac"})
  void theCommissionedDutyCycleDoesNotExcuseALongerPeriod(String policy) {
    String yaml =
        settings(policy, "apply", "4s", true).replace("mesh: {", "mesh: {shortest-sleep: 1s, ");
    site.start(yaml, ofSeconds(2), ofSeconds(1));
    assertThat(site.mesh.writes()).isEmpty();

    site.perform(Operation.PIN, Map.of("node", near.id(), "settings", Map.of("duty_percent", 64)));
    site.settle();
    site.restart();
    site.perform(Operation.UNPIN, Map.of("node", near.id()));
    far.reads(LOW_BATTERY);
    site.time.advance(ofHours(1));

    assertThat(10 * far.get("OS") + far.get("OW")).isEqualTo(3_000);
  }

  static List<String> policies() {
    return Policies.NAMES;
  }

  private List<String> reasons(String stage) {
    return site.entries.stream()
        .filter(entry -> entry.kind() == Entry.Kind.DECISION)
        .filter(entry -> stage.equals(entry.tags().get("stage")))
        .map(entry -> String.valueOf(entry.fields().get("reason")))
        .toList();
  }

  private static String settings(String policy, String mode, String latency, boolean optIn) {
    return """
        control: {policy: %s, mode: %s}
        targets: {latency-p95: %s}
        stock-nodes: {battery: {input: adc0, volts-per-count: 0.004}, mesh: {tune-cycle: %s}}
        """
        .formatted(policy, mode, latency, optIn);
  }
}
