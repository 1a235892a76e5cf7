package io.dormouse.gateway.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.config.BadInputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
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

  @Test
  void decodesSpinel() {
    decode("--radio", "spinel", "--json", "7e80060070ee747e");

    assertThat(out.toString()).contains("\"status\":112");
  }

  @ParameterizedTest
  @CsvSource({
    "--radio xbee 7e0, two digits",
    "--radio xbee 7g, two digits",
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
