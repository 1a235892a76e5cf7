package io.dormouse.gateway.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.config.BadInputException;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.Gateway;
import io.dormouse.testbed.Certificate;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command line against a gateway in this process, over TLS. */
class CtlCommandTest {
  @TempDir static Path folder;
  private static Gateway gateway;
  private static Certificate certificate;
  private static String url;

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @BeforeAll
  static void start() throws IOException {
    certificate = Certificate.create(folder, "gateway");
    gateway = Gateway.start(Settings.read(settings("127.0.0.1:0", certificate.key())));
    url = gateway.console().orElseThrow().toString();
  }

  @AfterAll
  static void stop() {
    gateway.close();
  }

  @Test
  void theSettingsFileIsEnoughUnderANameThatTheCertificateLacks() throws IOException {
    String file = settings("localhost:" + URI.create(url).getPort(), certificate.key()).toString();

    assertThat(ctl("set-mode", "--mode", "observe", "--by", "ada", "--config", file))
        .as(err.toString())
        .isZero();
    assertThat(ctl("audit", "--json", "--config", file)).isZero();

    assertThat(out.toString()).contains("mode: observe", "\"who\":\"ada\"", "cli from");
  }

  @Test
  void aCertificateThatIsNotTrustedIsNamed() {
    String other = Certificate.create(folder, "other").file().toString();

    assertThat(url).startsWith("https://");
    assertThat(ctl("status", "--url", url, "--token", "sesame", "--ca-file", other)).isOne();
    assertThat(err.toString()).contains("--ca-file");
  }

  @ParameterizedTest
  @CsvSource({
    "sesame, set --node 0abc duty_percent=5, 2, has not been heard",
    "sesame, set --node 0001 duty_percent=500, 2, duty_percent",
    "wrong, status, 1, token",
    "'two\nlines', status, 2, line break"
  })
  void aRefusalGivesItsCauseAndExitStatus(String token, String command, int status, String cause) {
    List<String> arguments = new ArrayList<>(List.of(command.split(" ")));
    arguments.addAll(
        List.of("--url", url, "--token", token, "--ca-file", certificate.file().toString()));

    assertThat(ctl(arguments.toArray(String[]::new))).isEqualTo(status);
    assertThat(err.toString()).contains(cause).doesNotContain(token);
  }

  @Test
  void aKeyFileThatHoldsNoKeyIsRefusedAndTheServerGoesOn() throws IOException {
    Settings broken = Settings.read(settings("127.0.0.1:0", certificate.file()));

    assertThatThrownBy(() -> gateway.reconfigure(broken))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("PKCS #8");
    assertThat(gateway.console()).contains(URI.create(url));
  }

  private int ctl(String... arguments) {
    return Main.commandLine()
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute(Stream.concat(Stream.of("ctl"), Stream.of(arguments)).toArray(String[]::new));
  }

  private static Path settings(String listen, Path key) throws IOException {
    return Files.writeString(
        folder.resolve("dormouse.yaml"),
        """
        radios: [{type: simulated}]
        http: {listen: "%s", token: sesame, cert-file: "%s", key-file: "%s"}
        """
            .formatted(listen, certificate.file(), key));
  }
}
