package io.dormouse.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.testbed.Access;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Mosquitto;
import io.dormouse.testbed.StandInServer;
import io.dormouse.testbed.StandInServer.Answer;
import io.dormouse.testbed.StandInServer.Request;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A stand-in gives the false answers, and passes all else on to a real InfluxDB. */
class SinkAnswersIT {
  private static final String DATABASE = "dormouse";
  private static final int POISON = 666_000;

  @TempDir static Path folder;
  private static volatile Function<Request, Optional<Answer>> fault = request -> Optional.empty();
  private static Influxd influxd;
  private static StandInServer proxy;
  private static Mosquitto broker;
  private static SerialField field;
  private static GatewayProcess gateway;
  private static int sent;

  @BeforeAll
  static void start() throws IOException {
    influxd = new Influxd(folder);
    influxd.query("", "CREATE DATABASE " + DATABASE);
    proxy = new StandInServer(request -> fault.apply(request).orElseGet(() -> store(request)));
    broker = new Mosquitto(folder, Access.OPEN, "max_packet_size 100000");
    field = new SerialField(folder);
    String sinks = "influx: {url: '%s'}\nmqtt: {url: '%s'}\n".formatted(proxy.url(), broker.url());
    gateway = new GatewayProcess(folder, field.port(), sinks, "").awaitRadio();
  }

  @AfterAll
  static void stop() {
    gateway.close();
    field.close();
    broker.close();
    proxy.close();
    influxd.close();
  }

  private static Answer store(Request request) {
    if (request.path().equals("/write")) {
      influxd.write(DATABASE, request.body());
    }
    return new Answer(204);
  }

  private static void readings(int count) {
    field.run(
        () -> IntStream.range(0, count).forEach(i -> field.crowd().node(1).read(sent++, false)));
  }

  private static JsonNode sink(String name) {
    return gateway.get("/api/status").get("sinks").findParents("name").stream()
        .filter(sink -> sink.get("name").asText().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static void awaitAllStored() {
    gateway.child().awaitUntil(() -> influxd.count(DATABASE, "reading", "value") == sent);
  }

  private static List<String> setAside() throws IOException {
    return Files.readAllLines(gateway.dataDirectory().resolve("set-aside.jsonl"));
  }

  static Stream<Answer> outages() {
    return Stream.of(StandInServer.SIGN_IN_PAGE, new Answer(400, "partial write: dropped=1"));
  }

  @ParameterizedTest
  @MethodSource("outages")
  void oneAnswerToEverythingIsAnOutageAndLosesNothing(Answer answer) {
    long setAside = sink("influx").get("set_aside").asLong();
    fault = request -> Optional.of(answer);
    readings(500);
    gateway
        .child()
        .awaitUntil(
            () ->
                sink("influx").get("backlog").asInt() >= 500
                    && sink("influx").toString().contains("answered " + answer.status()));
    assertThat(gateway.get("/healthz").get("status").asText()).isEqualTo("degraded");

    fault = request -> Optional.empty();
    awaitAllStored();
    assertThat(sink("influx").get("set_aside").asLong()).isEqualTo(setAside);
  }

  @Test
  void aRefusedPointIsSetAsideWhateverTheWords() throws IOException {
    Map<Integer, String> words =
        Map.of(
            400, "{\"error\":\"invalid column type for column 'value'\"}",
            403, "{\"code\":\"forbidden\",\"message\":\"the bucket's schema does not allow it\"}",
            500, "{\"code\":\"internal error\",\"message\":\"dml handler error\"}");
    fault =
        request ->
            words.keySet().stream()
                .filter(status -> request.body().contains("value=" + (POISON + status)))
                .findFirst()
                .map(status -> new Answer(status, words.get(status)));
    for (int status : words.keySet()) {
      readings(20);
      field.run(() -> field.crowd().node(1).read(POISON + status, false));
    }
    readings(20);

    awaitAllStored();
    gateway.child().awaitUntil(() -> sink("influx").get("set_aside").asInt() == words.size());
    assertThat(setAside())
        .filteredOn(line -> line.contains("\"sink\":\"influx\""))
        .hasSize(words.size())
        .allMatch(line -> line.matches(".*\"value\":666(\\d+).*answered \\1.*"));
    gateway.await(
        "/api/status",
        "/problems",
        problems -> problems.toString().contains("influx refuses entries"));
  }

  @Test
  void anAuditEntryOverTheBrokersLimitIsSetAsideAndTheRestFlows() throws IOException {
    Queue<Mosquitto.Message> readings = broker.subscribe("dormouse/+/node/0001/reading");
    String names =
        IntStream.range(0x1000, 0x1000 + 2500)
            .mapToObj(node -> "  '%04x': {name: %s-%1$d}\n".formatted(node, "n".repeat(50)))
            .collect(Collectors.joining("", "nodes:\n", ""));
    Files.writeString(gateway.settings(), names, StandardOpenOption.APPEND);
    Child.start(folder.resolve("kill.log"), "sh", "-c", "kill -USR1 " + gateway.child().pid())
        .awaitExit();
    gateway.child().awaitOutput("new settings are in force");
    int first = sent;
    readings(100);

    gateway
        .child()
        .awaitUntil(
            () ->
                readings.stream()
                        .map(message -> message.json().get("value").asInt())
                        .filter(value -> value >= first && value < POISON)
                        .distinct()
                        .count()
                    == 100);
    gateway.child().awaitUntil(() -> sink("mqtt").get("backlog").asInt() == 0);
    assertThat(setAside())
        .filteredOn(line -> line.contains("\"sink\":\"mqtt\""))
        .singleElement()
        .matches(line -> line.length() > 190_000 && line.contains("\"measurement\":\"audit\""));
    awaitAllStored();
  }
}
