package io.dormouse.config.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.config.BadInputException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Puts every printable character into the middle of a secret, wherever a secret can go. */
class SecretsTest {
  private static final String RADIO = "radios: [{type: simulated}]\n";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "influx:\n  url: http://me:%s@db:8086",
        "influx:\n  url: 'http://me:%s@db:8086'",
        "influx: {url: http://me:%s@db:8086}",
        "influx:\n  url: me:%s@db",
        "influx:\n  url: http://db/?access_token=%s",
        "influx:\n  url: http://db\n  token: %s",
        "influx: {url: 'http://db', token: %s, database: d}",
        "mqtt:\n  url: tcp://me:%s@broker",
        "mqtt: {url: 'tcp://broker', username: me, password: %s}",
        "mqtt:\n  url: tcp://broker\n  username: me\n  password: \"%s\"",
        "webhook:\n  url: https://me:%s@chat/hook",
        "webhook:\n  url: https://chat/%s",
        "webhook: {url: https://chat/hook?key=%s}",
        "webhook: https://chat/%s",
        "http:\n  token: %s",
        "http: {read-token: %s}",
        "http:\n  listen: me:%s@127.0.0.1:80",
        "security: {site-key: %s}",
        "radios:\n- type: xbee\n  port: tcp://me:%s@server:2000"
      })
  void neitherAMistakeNorThePrintedSettingsShowAnyPartOfIt(String place) {
    Stream<String> characters = IntStream.rangeClosed(' ', '~').mapToObj(Character::toString);
    Stream<String> odd = Stream.of(" #", ", ", ": ", ",x: ", "\t", "\u00e9", "${", ",token-");
    Stream<String> secrets =
        Stream.concat(
            Stream.concat(characters, odd).map(middle -> "hunter" + middle + "gatherer2"),
            Stream.of("a${hunter}b", "a,hunter: b", "12#hunter", "12?hunter", "12/hunter"));

    assertThat(secrets)
        .allSatisfy(
            secret -> {
              String yaml = (place.startsWith("radios") ? "" : RADIO) + place.formatted(secret);
              assertThat(outcome(yaml)).as(yaml).doesNotContain("hunter", "gatherer");
            });
  }

  private static String outcome(String yaml) {
    try {
      Settings settings = Settings.parse(yaml);
      return settings + " " + settings.webhook();
    } catch (BadInputException e) {
      return e.getMessage();
    }
  }
}
