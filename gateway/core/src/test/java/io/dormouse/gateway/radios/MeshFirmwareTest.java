package io.dormouse.gateway.radios;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Knob;
import io.dormouse.testbed.digimesh.MeshModule;
import io.dormouse.testbed.digimesh.MeshModule.Quirk;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A simulated DigiMesh network whose firmware differs from our reading of the guides. */
class MeshFirmwareTest {
  private static final String OBSERVING = "control: {policy: fixed}";

  private final MeshSite site = new MeshSite(1);
  private final List<MeshModule> chain = site.chain(70, 70);
  private final MeshModule near = chain.get(0);
  private final MeshModule far = chain.get(1);

  @ParameterizedTest
  @CsvSource({"false, true", "true, false", "false, false"})
  void wakesAreFoundWithoutModemStatusOrWithoutSs(boolean modemStatus, boolean ss) {
    if (!modemStatus) {
      site.gateway.with(Quirk.NO_SLEEP_STATUS);
    }
    if (!ss) {
      site.mesh.modules().forEach(module -> module.lacks("SS"));
    }
    site.start(OBSERVING);

    assertThatTheCycleCanBeChanged();
  }

  @Test
  void theModuleIsPolledAgainWhenItsModemStatusStops() {
    site.start(OBSERVING);

    site.gateway.with(Quirk.NO_SLEEP_STATUS);

    assertThatTheCycleCanBeChanged();
    assertThat(site.mesh.sentWhileAsleep()).isZero();
  }

  @Test
  void aWakeOfAFifthOfASecondIsFoundByPolling() {
    site.gateway.save("SO", 1);
    site.start(OBSERVING, ofMillis(2_800), ofMillis(200));

    site.set(far, "duty_percent", 25);
    site.settle();

    assertThat(site.cycles()).containsOnly("9000+3000");
  }

  @Test
  void theOperatorIsToldWhenNothingShowsTheWakes() {
    site.start(OBSERVING);

    site.gateway.with(Quirk.NO_SLEEP_STATUS).lacks("SS");
    chain.forEach(node -> node.save("IR", 0));
    site.time.advance(ofMinutes(5));

    assertThat(site.meshView(far).get("waiting_for")).asString().contains("a wake", "refuses SS");
  }

  @Test
  void firmwareThatShowsOnlyAppliedValuesTakesEverySetting() {
    site.mesh.modules().forEach(module -> module.with(Quirk.HIDES_QUEUED_VALUES));
    site.start(OBSERVING);

    site.set(far, "duty_percent", 2);
    site.settle();
    // A wake that gets shorter must not pass for one that the firmware has raised.
    site.set(far, "duty_percent", 10);
    site.settle();
    assertThat(site.cycles()).containsOnly("18000+2000");
    site.set(far, "synchronizer", near.id());
    site.set(far, "tx_power_dbm", 5);
    site.settle();

    assertThat(site.mesh.modules()).filteredOn(MeshModule::isPreferred).containsExactly(near);
    assertThat(far.get("PP")).isEqualTo(5);
    assertThat(site.mesh.hazards()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "SP, 100, false, SP 15600 instead of 15680",
    "SP, 100, true, SP 15600 instead of 15680",
    "ST, 500, false, ST 3000 instead of 3200",
    "ST, 500, true, ST 3000 instead of 3200"
  })
  void aValueThatTheFirmwareRoundsIsRefusedAndNeverSpreads(
      String register, int unit, boolean hidesQueued, String reason) {
    site.gateway.rounds(register, unit);
    if (hidesQueued) {
      site.gateway.with(Quirk.HIDES_QUEUED_VALUES);
    }
    site.start(OBSERVING);

    site.set(far, "duty_percent", 2);
    site.settle();
    int writes = site.mesh.writes().size();
    site.time.advance(ofHours(1));

    assertThat(site.ledger(far).refused().has(Knob.DUTY)).isTrue();
    assertThat(site.meshView(far).get("refusals")).asString().contains(reason);
    assertThat(site.cycles()).containsOnly("18000+2000");
    assertThat(site.mesh.hazards()).isEmpty();
    assertThat(site.mesh.writes()).hasSize(writes);
  }

  private void assertThatTheCycleCanBeChanged() {
    site.set(far, "duty_percent", 5);
    site.settle();

    assertThat(site.cycles()).containsOnly("38000+2000");
    assertThat(site.mesh.hazards()).isEmpty();
  }
}
