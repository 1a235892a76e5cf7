package io.dormouse.gateway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.BadInputException;
import io.dormouse.config.settings.RadioSettings;
import io.dormouse.config.settings.Settings;
import io.dormouse.radio.Air;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.link.Bridge;
import io.dormouse.radio.link.Links;
import io.dormouse.radio.link.SerialOptions;
import io.dormouse.radio.probe.Guess;
import io.dormouse.radio.spinel.RcpNetwork;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.radio.xbee.ApiMode;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.testbed.Access;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Mosquitto;
import io.dormouse.testbed.PtyPair;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class DoctorCommandTest {
  private final StringWriter out = new StringWriter();
  private @TempDir Path folder;

  private int doctor(String... arguments) {
    return new CommandLine(new DoctorCommand())
        .setOut(new PrintWriter(out))
        .setExecutionExceptionHandler(
            (e, command, parsed) -> {
              out.write(e.getMessage());
              return e instanceof BadInputException ? 2 : 3;
            })
        .execute(arguments);
  }

  private Settings printedSettings() throws IOException {
    return Settings.read(Files.writeString(folder.resolve("printed.yaml"), out.toString()));
  }

  @Test
  void withNoOptionsListsPortsChecksNothingAndPrintsSettingsThatWork() throws IOException {
    assertThat(doctor()).isZero();

    assertThat(out.toString()).contains("# Serial ports", "# Servers: none given");
    assertThat(printedSettings().radios().get(0).type()).isEqualTo(RadioSettings.Type.SIMULATED);
  }

  @Test
  void findsAnXBeeOnAPortWithAnAwkwardName() throws IOException {
    try (PtyPair pty = new PtyPair(folder);
        RealScheduler scheduler = new RealScheduler("radio")) {
      Path port = Files.createSymbolicLink(folder.resolve("a: #'${b}"), pty.gatewayEnd());
      VirtualXBee xbee = new VirtualXBee(scheduler, new NoField(), Generation.S1, ApiMode.PLAIN);
      ByteLink device = Links.to(pty.radioEnd().toString(), SerialOptions.at(9600), scheduler);
      Bridge bridge = scheduler.call(() -> new Bridge(xbee, device));

      int exit = doctor("--port", port.toString());
      scheduler.execute(bridge::close);

      assertThat(exit).as(out.toString()).isZero();
      assertThat(out.toString())
          .contains("# Radio: OK: XBee S1", "API mode 1", "# Firmware: 802.15.4. Dormouse hears");
      RadioSettings radio = printedSettings().radios().get(0);
      assertThat(radio.type()).isEqualTo(RadioSettings.Type.XBEE);
      assertThat(radio.port()).isEqualTo(port.toString());
    }
  }

  @Test
  void writesAnRcpsLineAndNetworkIntoTheSettings() {
    StarterSettings starter = new StarterSettings(null, null);
    starter.radio(
        "/dev/ttyTEST",
        new Guess(RadioSettings.Type.SPINEL, new SerialOptions(1_000_000, true, true), false));

    RadioSettings radio = Settings.parse(starter.toString()).radios().get(0);
    assertThat(radio.type()).isEqualTo(RadioSettings.Type.SPINEL);
    assertThat(radio.baud()).isEqualTo(1_000_000);
    assertThat(radio.flowControl()).isEqualTo(RadioSettings.FlowControl.RTS_CTS);
    assertThat(RcpNetwork.of(radio)).isEqualTo(RcpNetwork.DEFAULT);
  }

  @Test
  void aMissingPortFailsAndGivesNoSettings() {
    assertThat(doctor("--port", folder.resolve("ttyGONE").toString())).isOne();

    assertThat(out.toString()).contains("Radio: FAILED", "ttyGONE").doesNotContain("radios:");
  }

  @Test
  void checksTheServersThatItIsGivenAndPutsThemInTheSettings() throws IOException {
    try (Influxd influx = new Influxd(folder);
        Mosquitto broker = new Mosquitto(folder)) {
      assertThat(doctor("--influx", influx.url(), "--mqtt", broker.url())).isZero();
      assertThat(out.toString()).contains(influx.url() + ": OK", broker.url() + ": OK");
      assertThat(printedSettings().influx().url()).hasToString(influx.url());
      assertThat(printedSettings().mqtt().url()).hasToString(broker.url());

      influx.stop();
      assertThat(doctor("--influx", influx.url())).isOne();
      assertThat(out.toString()).contains(influx.url() + ": FAILED");
    }
  }

  @Test
  void usesASettingsFilesCredentialsWithoutPrintingThemOrProbingItsPort() throws IOException {
    try (Mosquitto broker = new Mosquitto(folder, new Access(true, null))) {
      String yaml =
          "radios: [{type: xbee, port: %s}]\nmqtt: {url: '%s', username: %s, password: "
              .formatted(folder.resolve("ttyGONE"), broker.url(), Access.USER);
      Path right = Files.writeString(folder.resolve("a.yaml"), yaml + Access.PASSWORD + "}");
      Path wrong = Files.writeString(folder.resolve("b.yaml"), yaml + "walnut}");

      assertThat(doctor("--config", right.toString())).isZero();
      assertThat(doctor("--config", wrong.toString())).isOne();
      assertThat(out.toString()).doesNotContain(Access.PASSWORD, "walnut", "ttyGONE", "radios:");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--baud, 9600, needs --port",
    "--influx, nonsense, --influx",
    "--mqtt, nonsense, --mqtt",
    "--port, tcp://, tcp://host:port"
  })
  void namesABadOption(String option, String value, String cause) {
    assertThat(doctor(option, value)).isEqualTo(2);
    assertThat(out.toString()).contains(cause);
  }

  private static final class NoField implements Air {
    @Override
    public void attach(Receiver receiver) {}

    @Override
    public void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
      throw new AssertionError("the doctor must send nothing to nodes");
    }
  }
}
