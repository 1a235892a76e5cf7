package io.dormouse.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.BadInputException;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.radios.RadioStack;
import io.dormouse.gateway.simulation.MemoryRecorder;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.capture.CapturingLink;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.sim.SimulatedField;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.FrameField;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeCoordinator;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.Child;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** Captures a gateway at work on a simulated field, and replays that. */
class ReplayCommandTest {
  private static final String KEY = "000102030405060708090a0b0c0d0e0f";
  private static final String FIELD =
      """
      duration: 1200s
      radio: cc2420
      sink: always-on
      topology: {kind: chain, nodes: 4, spacing: 20m, range: 25m}
      mac: {duty: 10%}
      traffic: [{from: all, every: 30s}]
      """;

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private final List<String> liveReadings = new ArrayList<>();
  private @TempDir Path folder;
  private Path settings;
  private Path capture;

  @BeforeEach
  void runALiveGateway() throws IOException {
    settings =
        Files.writeString(
            folder.resolve("site.yaml"),
            """
            radios: [{type: xbee, port: /nowhere, capture: site.pcap}]
            security: {site-key: %s}
            control: {mode: apply}
            stock-nodes: {battery: {input: adc0, volts-per-count: 0.004}}
            """
                .formatted(KEY));
    capture = folder.resolve("site.pcap");
    Settings site = Settings.read(settings);
    VirtualScheduler time = new VirtualScheduler();
    SiteKey key = SiteKey.parse(KEY);
    try (SimulatedField field = new SimulatedField(Scenarios.parse(FIELD), 1, time, key);
        ControlLoop loop =
            new ControlLoop(site, time, new MemoryRecorder(this::note), Runnable::run)) {
      VirtualXBee xbee = new VirtualXBee(time, field);
      ByteLink link = CapturingLink.around(xbee, site.radios().get(0), time);
      loop.attach(
          "live",
          new RadioStack(
              new XBeeCoordinator(link, time),
              key,
              DurableMap.inMemory(),
              DurableMap.inMemory(),
              loop));
      field.start();
      XBeeFrame lowBattery =
          XBeeFrame.of(FrameType.SAMPLES_16, HexFormat.of().parseHex("01060001cc0123"))
              .withNode(NodeId.parse("0a01"))
              .with(FrameField.RSSI, 60);
      time.every(Duration.ofSeconds(50), () -> xbee.emit(lowBattery));
      time.advance(Duration.ofSeconds(1190));
    }
  }

  private void note(Entry entry) {
    if (entry.kind() == Entry.Kind.READING) {
      liveReadings.add(
          reading(
              entry.time(),
              entry.node(),
              entry.tags().get("channel"),
              entry.fields().get("value")));
    }
  }

  /** A capture keeps microseconds. */
  private static String reading(Instant time, Object node, Object channel, Object value) {
    return time.truncatedTo(ChronoUnit.MICROS) + " " + node + " " + channel + " " + value;
  }

  private int replay(String... arguments) {
    return new CommandLine(new ReplayCommand())
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .setExecutionExceptionHandler(
            (e, command, parsed) -> {
              err.write(e.getMessage());
              return e instanceof BadInputException ? 2 : 1;
            })
        .execute(arguments);
  }

  private List<String> replayedReadings() {
    return out.toString()
        .lines()
        .map(line -> Json.readObject(line.getBytes(UTF_8)))
        .filter(entry -> entry.get("entry").equals("reading"))
        .map(
            entry ->
                reading(
                    Instant.parse((String) entry.get("time")),
                    entry.get("node"),
                    entry.get("channel"),
                    entry.get("value")))
        .toList();
  }

  @Test
  void givesTheLiveGatewaysReadingsWithTheirTimesAndTouchesNoFile() throws IOException {
    byte[] before = Files.readAllBytes(capture);

    assertThat(replay("--json", "--config", settings.toString(), capture.toString())).isZero();

    assertThat(replayedReadings()).hasSizeGreaterThan(100).isEqualTo(liveReadings);
    assertThat(out.toString())
        .contains("battery-low", "\"proposed\"")
        .doesNotContain("\"desired\"");
    assertThat(capture).hasBinaryContent(before);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("site.yaml", "site.pcap");
  }

  @Test
  void readsACaptureThatBeganLongAfterTheNodesSaidHello() {
    Path late = folder.resolve("late.pcap");
    try (Child editcap =
        Child.start(
            folder.resolve("editcap.log"),
            "editcap",
            "-F",
            "pcap",
            capture.toString(),
            late.toString(),
            "1-100")) {
      assertThat(editcap.awaitExit()).isZero();
    }

    assertThat(replay("--json", "--config", settings.toString(), late.toString())).isZero();

    List<String> replayed = replayedReadings();
    assertThat(replayed).anyMatch(line -> line.contains(" 0003 "));
    assertThat(liveReadings).endsWith(replayed.toArray(String[]::new));
  }

  @Test
  void withoutTheSiteKeyReadsStockNodesAndSaysWhatIsMissing() {
    assertThat(replay(capture.toString())).isZero();

    assertThat(out.toString())
        .contains("2026-01-01T00:00:50Z 0a01 reading channel=\"adc1\" value=291.0")
        .doesNotContain(" 0001 ");
    assertThat(err.toString()).contains("need the site key");
  }

  @Test
  void wiresharkFindsNothingWrongWithTheGatewaysOwnTraffic() {
    try (Child tshark =
        Child.start(
            folder.resolve("tshark.log"),
            "tshark",
            "-n",
            "-r",
            capture.toString(),
            "-T",
            "fields",
            "-e",
            "frame.protocols",
            "-e",
            "_ws.expert")) {
      assertThat(tshark.awaitExit()).isZero();
      assertThat(tshark.output().lines().filter(line -> line.startsWith("wpan")))
          .hasSizeGreaterThan(100)
          .allMatch(line -> line.matches("wpan-tap(:data)?\t"));
    }
  }

  @Test
  void namesAWrongFileOrPolicy() {
    assertThat(replay(settings.toString())).isEqualTo(2);
    assertThat(replay(folder.resolve("lost.pcap").toString())).isEqualTo(2);
    assertThat(replay("--policy", "udc", capture.toString())).isEqualTo(2);

    assertThat(err.toString()).contains("is not a pcap file", "no such file", "uddc");
    assertThat(out.toString()).isEmpty();
  }
}
