package io.dormouse.gateway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.testbed.StandInServer;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiscreetErrorsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "ctl status --token t --url http://me:hunter^2@127.0.0.1:PORT",
        "ctl status --token t --url http://me:hunter#2@127.0.0.1:PORT",
        "ctl status --token t --url http://me:hunter@127.0.0.1:PORT",
        "ctl status --token t --url http://127.0.0.1:PORT/#token=hunter",
        "ctl status --tokn hunter",
        "ctl status --password=hunter",
        "ctl status --url --token=hunter",
        "ctl status http://me:hunter@127.0.0.1:PORT",
        "doctor --influx http://me:hunter#2@127.0.0.1:PORT",
        "doctor --influx http://127.0.0.1:PORT/influx?secret=hunter",
        "doctor --mqtt tcp://me:hunter/2@127.0.0.1:PORT",
        "doctor --port tcp://me:hunter@127.0.0.1:PORT"
      })
  void aFailedCommandDoesNotRepeatASecret(String command) throws IOException {
    try (StandInServer server = new StandInServer(request -> new StandInServer.Answer(503))) {
      String port = String.valueOf(URI.create(server.url()).getPort());
      StringWriter said = new StringWriter();

      int status =
          Main.commandLine()
              .setOut(new PrintWriter(said))
              .setErr(new PrintWriter(said))
              .execute(command.replace("PORT", port).split(" "));

      assertThat(status).isPositive();
      assertThat(said.toString()).isNotBlank().doesNotContain("hunter");
    }
  }
}
