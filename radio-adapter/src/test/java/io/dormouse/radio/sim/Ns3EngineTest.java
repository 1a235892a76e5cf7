package io.dormouse.radio.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.dormouse.config.BadInputException;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Ns3EngineTest {
  private static final String CHAIN =
      """
      duration: 1h
      topology: {kind: chain, nodes: 4, spacing: 30m, range: 35m}
      traffic: [{from: [3], every: 10s}]
      """;

  private final AtomicReference<Ns3Engine> engine = new AtomicReference<>();

  private Run onNs3(String yaml) {
    Scenario scenario = Scenarios.parse(yaml);
    return new Run(
        scenario,
        time ->
            new SimulatedField(
                scenario,
                scenario.duration().toNanos(),
                1,
                time,
                run ->
                    engine.updateAndGet(
                        none -> new Ns3Engine(run, time, Run.KEY, Project.root()))));
  }

  @Test
  void readingsInTheQueueOfARelayThatRestartsArriveAllTheSameWithTheirTimes() {
    Run run = onNs3(CHAIN + "interference: [{nodes: [1], between: [20min, 1230s], loss: 100%}]");
    try (SimulatedField field = run.field) {
      List<TakenReading> taken = new ArrayList<>();
      field.onReading(taken::add);
      Base base = new Base(run);
      assertThat(run.until(Duration.ofSeconds(1230)).node(2).queued()).isGreaterThan(1);

      engine.get().boot(2);
      run.finish();

      List<TakenReading> arrived =
          base.readings.stream().sorted(Comparator.comparing(TakenReading::value)).toList();
      assertThat(arrived)
          .extracting(TakenReading::value)
          .isEqualTo(taken.stream().map(TakenReading::value).toList());
      assertThat(arrived)
          .zipSatisfy(
              taken,
              (got, sent) ->
                  assertThat(got.time()).isCloseTo(sent.time(), within(1, ChronoUnit.SECONDS)));
      assertThat(base.rejections).isEmpty();
    }
  }

  @Test
  void anIdleNodeDrawsItsDutyCycleAndAnEmptyBatteryStopsItsNode() {
    Run run =
        onNs3(
            CHAIN.replace("every: 10s", "every: 1h")
                + "warmup: 20min\nbatteries: [{nodes: [3], charge: 0.05%}]");
    try (SimulatedField field = run.field) {
      run.until(Duration.ofHours(1));

      // 17 windows of 36.1 ms and their wake-ups in 30 s at 56.4 mW, and the sleep between them.
      assertThat(run.node(2).powerMw()).isCloseTo(1.25, within(0.05));
      assertThat(run.node(3).alive()).isFalse();
      // 13.5 J last for four minutes of the search after its boot.
      assertThat(field.results().lifetimeDays() * 24 * 60).isBetween(3.0, 6.0);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "radio: ns2-smac|it has an IEEE 802.15.4 radio",
        "sink: sleeps|a real coordinator is always-on",
        "control: false|the firmware always reports",
        "radio: {base: cc2420, superframe: 2min}|superframe: the firmware takes 1s to 65s",
        "radio: {base: cc2420, sync-every: 100}|sync-every and discover-for",
        "radio: {base: cc2420, clock-drift: 500ppm}|clock-drift: the firmware takes 100ppm",
        "radio: {base: cc2420, retry-limit: 1000}|retry-limit: the firmware takes 255"
      })
  void whatRealNodesCannotDoIsRefusedByName(String key, String complaint) {
    assertThatThrownBy(() -> onNs3(CHAIN + key))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(complaint);
  }

  @Test
  void aHarnessThatDoesNotBuildSaysWhyAndWhatToInstall(@TempDir Path checkout) throws IOException {
    assertThatThrownBy(() -> new Ns3Process(checkout)).hasMessageContaining("needs a checkout");

    Path folder = Files.createDirectories(checkout.resolve("radio-adapter/firmware"));
    Files.writeString(folder.resolve("Makefile"), "ns-3:\n\t@echo 'no ns3/ptr.h'; false\n");
    assertThatThrownBy(() -> new Ns3Process(checkout))
        .hasMessageContainingAll("no ns3/ptr.h", "libns3-dev");
  }
}
