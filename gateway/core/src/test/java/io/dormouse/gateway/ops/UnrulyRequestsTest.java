package io.dormouse.gateway.ops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.model.Knob;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.simulation.ClosedLoop;
import io.dormouse.gateway.staged.StagedRollouts;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Requests that nobody meant: random ones, and too many. */
class UnrulyRequestsTest {
  private static final Audit.Caller CALLER = new Audit.Caller("test", "test");
  private static final List<String> ODD_VALUES =
      List.of(
          "null",
          "true",
          "-1",
          "0",
          "1",
          "5",
          "0.5",
          "1e400",
          "99999999999999999999",
          "\"\"",
          "\"0001\"",
          "\"0002\"",
          "\"x\\n\"",
          "\"apply\"",
          "\"ddc\"",
          "[]",
          "[1]",
          "[\"burst\"]",
          "{}",
          "{\"reservations\":[{}]}",
          "\"+999999999-01-01T00:00:00Z\"",
          "\"-999999999-01-01T00:00:00Z\"");

  @TempDir Path folder;
  private final ClosedLoop site =
      new ClosedLoop(
          Scenarios.parse(
              "duration: 1h\nradio: cc2420\ntopology: {kind: chain, nodes: 4, spacing: 20m, range: 30m}\nmac: {duty: 10%}"),
          "fixed",
          1);

  @Test
  void randomRequestsAreCarriedOutOrRefusedButNeverCrash() {
    Random random = new Random(Long.getLong("fuzz.seed", 1));
    int carriedOut = 0;
    try (Journal journal = journal()) {
      Operations operations = operations(journal);
      for (int i = 0; i < Integer.getInteger("fuzz.rounds", 5000); i++) {
        Operation operation = pick(List.of(Operation.values()), random);
        byte[] request = request(operation, random);
        site.advance(Duration.ofMillis(100));
        try {
          Json.write(operations.perform(operation, Operations.parse(request), CALLER));
          carriedOut++;
        } catch (Refusal refusal) {
          assertThat(refusal.status()).as(refusal.getMessage()).isIn(400, 404, 409);
        } catch (RuntimeException e) {
          throw new AssertionError(operation + " " + new String(request, UTF_8), e);
        }
      }
    }
    assertThat(carriedOut).isGreaterThan(500);
  }

  @Test
  void changesBeyondTheRateAreRefusedUntilTimePasses() {
    try (Journal journal = journal()) {
      Operations operations = operations(journal);
      Runnable change =
          () -> operations.perform(Operation.SET_MODE, Map.of("mode", "apply"), CALLER);
      IntStream.range(0, 200).forEach(i -> change.run());

      assertThatThrownBy(change::run).hasMessageContaining("20 a second");
      site.advance(Duration.ofSeconds(1));
      assertThatCode(change::run).doesNotThrowAnyException();
    }
  }

  private static byte[] request(Operation operation, Random random) {
    StringJoiner json = new StringJoiner(",", "{", "}");
    for (Parameter parameter : operation.parameters()) {
      if (parameter == Parameter.SETTINGS) {
        json.add(
            "\"settings\":{\"" + pick(Knob.ALL, random) + "\":" + pick(ODD_VALUES, random) + "}");
      } else if (random.nextInt(parameter == Parameter.NODE ? 1 : 3) == 0) {
        json.add(
            "\""
                + parameter.key()
                + "\":"
                + (parameter == Parameter.NODE && random.nextBoolean()
                    ? "\"0002\""
                    : pick(ODD_VALUES, random)));
      }
    }
    byte[] bytes = json.toString().getBytes(UTF_8);
    if (random.nextInt(10) == 0) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
    }
    return bytes;
  }

  private static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  private Journal journal() {
    return Journal.open(
        folder, site.loop().parts().settings().get().journal(), site.loop().parts().scheduler());
  }

  private Operations operations(Journal journal) {
    site.advance(Duration.ofMinutes(5));
    return new Operations(
        site.loop(), new StagedRollouts(site.loop()), journal.history(), new SameThreadHost());
  }
}
