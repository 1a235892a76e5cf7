package io.dormouse.gateway.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.config.BadInputException;
import io.dormouse.radio.xbee.ApiMode;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class DecodeCommandTest {
  private static final String SAMPLES = "7e000a83002a3c0001020001cc46";

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void printsOneJsonLineAFrameAndNamesDamageApart() {
    decode("--radio", "xbee", "--json", SAMPLES + "7e00028a0000" + "7e00028a0075");

    assertThat(out.toString().lines())
        .containsExactly(
            """
            {"type":"samples_16","frame_type":"0x83","source":"002a","addr16":"002a",\
            "rssi_dbm":-60,"options":"00","samples":[{"adc0":460}]}""",
            """
            {"type":"modem_status","frame_type":"0x8a","status":"00"}""");
    assertThat(err.toString()).contains("bad checksum");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "7E 00 02 8A 00 75\r\n",
        "0x7e, 0x00, 0x02, 0x8a, 0x00, 0x75",
        "7e:00:02:8a:00:75"
      })
  void takesHexAsToolsPrintIt(String hex) {
    decode("--radio", "xbee", hex);

    assertThat(out.toString().strip()).isEqualTo("type=modem_status frame_type=0x8a status=00");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          7e000a8300062800010803000141 | "samples":[{"dio0":1,"dio1":0}]
          7e000a8300234000010403000110 | "samples":[{"dio0":1,"dio1":0}]
          7e0018910013a20041700007fffee8e80092c10501010000020225b1 | "samples":[{"adc1":549}]
          7e0014920013a20041700008fffe010100008202250898b7 | "samples":[{"adc1":549,"supply":2200}]
          7e0012920013a2004170001d1a010101000002012c9e | "samples":[{"adc1":300}]
          7e0017940013a20040522baadd6c0103000200ce00ea0052016a8b | "temperature":22.625
          """)
  void readsEveryKindOfSample(String frame, String samples) {
    decode("--radio", "xbee", "--json", frame);

    assertThat(out.toString()).contains("\"source\":", samples);
  }

  @Test
  void triesALayoutOnAPayload() {
    decode(
        "--json",
        "--layout",
        "{fields: [{channel: t, type: i16le, per-count: 0.1, unit: °C}]}",
        "--payload",
        "d6 ff | d6");

    assertThat(out.toString().lines())
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .isEqualTo(
                        "{\"data\":\"d6ff\",\"readings\":[{\"channel\":\"t\",\"value\":-4.2,\"unit\":\"°C\"}]}"),
            line -> assertThat(line).contains("\"readings\":[]", "it has 1 bytes"));
  }

  @Test
  void readsTextAcrossPayloads() {
    decode("--text", "T=20,H=nan\\r\\nT=2", "1.5,H=48\\r\\n");

    assertThat(out.toString().lines())
        .satisfiesExactly(
            line -> assertThat(line).endsWith("readings=[{channel=t, value=20.0}] skipped=1"),
            line ->
                assertThat(line).endsWith("[{channel=t, value=21.5}, {channel=h, value=48.0}]"));
  }

  @Test
  void readsAFramesPayloadByTheSettingsFile() {
    String example = Project.root().resolve("config/examples/ncd-temperature.yaml").toString();
    byte[] frame =
        ApiMode.PLAIN.encode(
            XBeeFrame.of(FrameType.RECEIVE, HexFormat.of().parseHex("7f000503e80700010011c6fe57")));

    decode("--radio", "xbee", "--json", "--config", example, HexFormat.of().formatHex(frame));

    assertThat(out.toString()).contains("\"value\":-4.25", "\"battery_v\":3.22");
  }

  @Test
  void decodesSpinel() {
    decode("--radio", "spinel", "--json", "7e80060070ee747e");

    assertThat(out.toString()).contains("\"status\":112");
  }

  @ParameterizedTest
  @CsvSource({
    "--radio xbee 7e0, two digits",
    "--radio xbee 7g, two digits",
    "7e00028a0075, --radio",
    "--payload --radio xbee 31, leave out --radio",
    "--payload --node 7 31, not a node id",
    "--payload --layout {format:lpp} 31, a colon and a space",
    "--radio zigbee 7e, xbee or spinel",
    "--radio xbee --api-mode 3 7e, 1 or 2",
    "--radio spinel --api-mode 1 7e, xbee only",
    "--radio spinel --json 7e41427e, text between frames: AB",
    "--radio xbee 7e00028a00, cut short",
    "--radio xbee 7e000a83002a3c0002020001cc45, declares 2 sets"
  })
  void refusesBadInputWithItsCause(String arguments, String cause) {
    assertThatThrownBy(() -> decode(arguments.split(" ")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
    assertThat(out.toString()).isEmpty();
  }

  private void decode(String... arguments) {
    DecodeCommand command = new DecodeCommand();
    new CommandLine(command)
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .parseArgs(arguments);
    try {
      command.call();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
