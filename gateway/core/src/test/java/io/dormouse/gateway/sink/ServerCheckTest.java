package io.dormouse.gateway.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.config.schema.Schema;
import io.dormouse.config.settings.InfluxSettings;
import io.dormouse.testbed.StandInServer;
import io.dormouse.testbed.StandInServer.Answer;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The stand-in answers as each server's documentation or source says that it does. */
class ServerCheckTest {
  private static Answer from(String version, int status, String body) {
    return new Answer(status, body, Map.of("X-Influxdb-Version", version), false);
  }

  private static String check(Answer ping, Answer write) throws IOException {
    try (StandInServer server =
        new StandInServer(request -> request.path().equals("/ping") ? ping : write)) {
      return ServerCheck.influx(
          Schema.of(InfluxSettings.class)
              .parse("{url: '%s', token: s3cret}".formatted(server.url())));
    }
  }

  static Stream<Arguments> genuine() {
    return Stream.of(
        Arguments.of(
            "2.0.4",
            from("2.0.4", 204, ""),
            new Answer(400, "{\"message\":\"writing requires points\"}")),
        Arguments.of("v2.7.1", from("v2.7.1", 204, ""), new Answer(204)),
        Arguments.of(
            "3.1.0", from("3.1.0", 200, "{}"), new Answer(400, "incoming write was empty")),
        Arguments.of("1.8.0", new Answer(204), from("1.8.0", 204, "")));
  }

  @ParameterizedTest
  @MethodSource("genuine")
  void eachKindOfInfluxDbPasses(String version, Answer ping, Answer write) throws IOException {
    assertThat(check(ping, write)).isEqualTo("InfluxDB " + version);
  }

  static Stream<Arguments> impostors() {
    Answer json = new Answer(400, "{\"error\":\"bad header: Token s3cret\"}");
    return Stream.of(
        Arguments.of("sign-in page", StandInServer.SIGN_IN_PAGE, StandInServer.SIGN_IN_PAGE),
        Arguments.of("sign-in page", from("1.8.0", 204, ""), new Answer(200)),
        Arguments.of("does not say that it is InfluxDB", new Answer(204), new Answer(204)),
        Arguments.of("bad header: Token (hidden)", json, json));
  }

  @ParameterizedTest
  @MethodSource("impostors")
  void nothingElseDoes(String cause, Answer ping, Answer write) {
    assertThatThrownBy(() -> check(ping, write)).hasMessageContaining(cause);
  }
}
