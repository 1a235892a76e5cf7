package io.dormouse.config.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Targets;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScenariosTest {
  private static final String CHAIN =
      "topology: {kind: chain, nodes: 5, spacing: 200m, range: 250m}\n";
  private static final Topology FIVE = new Topology.Chain(5, 200, new Topology.Reach(250, 250));

  @TempDir Path folder;

  @Test
  void whatIsLeftOutIsTheBuildersDefault() {
    assertThat(Scenarios.parse(CHAIN)).isEqualTo(Scenario.on(FIVE).build());
  }

  @Test
  void readsEveryPart() {
    Scenario scenario =
        Scenarios.parse(
            CHAIN
                + """
                duration: 1200s
                warmup: 200s
                radio: ns2-smac
                sink: sleeps
                control: false
                battery: 1000J
                batteries: [{nodes: 25%, charge: 30%}]
                boot: {spread: 10min}
                link-loss: 10 %
                mac: {duty: 0,5%, contention-window: 15}
                traffic:
                  - {from: farthest, every: 10s, between: [200s, 1200s]}
                  - {from: [3, 4], every: 1min, arrivals: random, critical: 100%}
                deaths: [{nodes: 3, at: 2min}]
                joins: [{nodes: [2], at: 1min}]
                interference: [{between: [1min, 2min], loss: 50%}]
                targets: {latency-p95: 10s, delivery: 99.9%}
                """);

    Duration minute = Duration.ofMinutes(1);
    Period second = new Period(minute, minute.multipliedBy(2));
    assertThat(scenario)
        .isEqualTo(
            Scenario.on(FIVE)
                .duration(Duration.ofSeconds(1200))
                .warmup(Duration.ofSeconds(200))
                .radio(RadioProfile.NS2_SMAC)
                .sink(Scenario.Sink.SLEEPS)
                .control(false)
                .batteryJoules(1000)
                .batteries(List.of(new OddBattery(new Selection.Share(0.25), null, 0.3)))
                .bootSpread(Duration.ofMinutes(10))
                .linkLoss(0.1)
                .mac(new Mac(DutyCycle.ofPercent(0.5), 15, 31, Duration.ofMinutes(1)))
                .traffic(
                    Flow.periodic(Selection.FARTHEST, Duration.ofSeconds(10))
                        .during(Duration.ofSeconds(200), Duration.ofSeconds(1200)),
                    Flow.events(Selection.of(3, 4), minute))
                .incidents(
                    List.of(
                        new Incident.Death(Selection.of(3), second.until()),
                        new Incident.Join(Selection.of(2), minute),
                        new Incident.Interference(Selection.ALL, second, 0.5)))
                .targets(new Targets(Duration.ofSeconds(10), 0.999, null))
                .build());
  }

  @Test
  void aSpelledOutRadioKeepsTheRestOfItsBase() {
    RadioProfile radio =
        Scenarios.parse(
                CHAIN + "radio: {base: nrf52840, slot: 200us, transmit: [{dbm: 4, draw: 28.8mW}]}")
            .radio();

    assertThat(radio.timing().slot()).isEqualTo(Duration.ofNanos(200_000));
    assertThat(radio.power().levels()).containsExactly(new RadioProfile.Level(4, 28.8));
    assertThat(radio.upkeep()).isEqualTo(RadioProfile.NRF52840.upkeep());
  }

  @Test
  void namesEveryMistakeWithItsLine() {
    assertThatThrownBy(
            () ->
                Scenarios.parse(
                    """
                    topology: {kind: star, nodes: 5, spacing: 20m, range: 30m}
                    radio: cc2520
                    traffic:
                      - {from: all, every: 10}
                      - {from: all, every: 10s, between: [2h, 1h]}
                    """))
        .hasMessage(
            """
            text:1: topology.spacing: this has no use; the kind star takes nodes, radius, range
            text:2: radio: expected ns2-smac, cc2420 or nrf52840, but got 'cc2520'
            text:4: traffic[0].every: expected a time of at least 1ms, \
            but got '10'; the unit is missing: d, h, min, s, ms or us
            text:5: traffic[1].between: must end after it starts\
            """);
  }

  @Test
  void everyShippedScenarioReads() throws IOException {
    try (Stream<Path> files = Files.walk(Project.root().resolve("config/scenarios"))) {
      assertThat(files.filter(file -> file.toString().endsWith(".yaml")).map(Scenarios::read))
          .hasSizeGreaterThanOrEqualTo(3);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1 0 0.75\n2 1 0.5\n",
        "# measured\n1\t0\t0.75\r\n\r\n1 1 0.0\n2 1 50%\n 0 2 \n",
        "sender;receiver;probability\n1;0;0,75\n2;1;0,500\n;;\n",
        "\"1\",\"0\",\"0.75\",\n2, 1, 0.5",
      })
  void readsLinksHoweverTheyAreLaidOut(String table) throws IOException {
    assertThat(withLinks(table).topology())
        .isEqualTo(
            new Topology.Links(
                List.of(new Topology.Link(1, 0, 0.75), new Topology.Link(2, 1, 0.5))));
  }

  @Test
  void namesTheLineOfABadLink() {
    assertThatThrownBy(() -> withLinks("1 0 0.75\n2 1 85\n"))
        .hasMessageEndingWith("links.txt:2: a probability lies between 0 and 1");
  }

  @Test
  void readsTheIntelLabTable() {
    Topology.Links links = LinksFile.read(Project.referenceData("intel-lab/links.txt"));

    assertThat(links.nodes()).isEqualTo(55);
    assertThat(links.links()).contains(new Topology.Link(1, 0, 0.7538176770013882));
  }

  private Scenario withLinks(String table) throws IOException {
    Files.writeString(folder.resolve("links.txt"), table);
    return Scenarios.read(
        Files.writeString(folder.resolve("site.yaml"), "topology: {kind: links, file: links.txt}"));
  }
}
