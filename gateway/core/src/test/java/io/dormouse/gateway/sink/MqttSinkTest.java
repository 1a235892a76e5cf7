package io.dormouse.gateway.sink;

import static io.dormouse.gateway.sink.SinkRig.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Samples;
import io.dormouse.gateway.ops.Operations;
import io.dormouse.testbed.Access;
import io.dormouse.testbed.Certificate;
import io.dormouse.testbed.FaultyProxy;
import io.dormouse.testbed.FaultyProxy.Fault;
import io.dormouse.testbed.Loopback;
import io.dormouse.testbed.Mosquitto;
import io.dormouse.testbed.Mosquitto.Message;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MqttSinkTest {
  @TempDir Path folder;
  private Mosquitto broker;

  @BeforeEach
  void start() {
    broker = new Mosquitto(folder);
  }

  @AfterEach
  void stop() {
    broker.close();
    assertThat(SinkRig.threadsOfSinks()).isEmpty();
  }

  private SinkRig rig(String url, String more) {
    return new SinkRig(folder, "mqtt: {url: '%s', %s}".formatted(url, more));
  }

  private static void assertAllArrive(Queue<Message> readings, int count) {
    eventually(() -> assertThat(readings.size()).isGreaterThanOrEqualTo(count));
    eventually(
        () ->
            assertThat(
                    readings.stream()
                        .map(message -> message.json().get("value").asInt())
                        .distinct()
                        .toList())
                .isEqualTo(IntStream.range(0, count).boxed().toList()));
  }

  @Test
  void entriesGoToTheirTopicsBetweenOnlineAndOffline() {
    Queue<Message> all = broker.subscribe("dormouse/#");
    String root;
    try (SinkRig rig = rig(broker.url(), "")) {
      root = "dormouse/" + rig.id + "/";
      eventually(() -> assertThat(all).hasSize(1));
      rig.append(Samples.reading(rig.loop.now(), 42, 21.5), Samples.alert(rig.loop.now(), "low"));
    }

    eventually(
        () ->
            assertThat(all)
                .extracting(Message::topic)
                .containsExactly(
                    root + "status", root + "alert", root + "node/002a/reading", root + "status"));
    assertThat(all).allMatch(message -> message.qos() == 1);
    assertThat(all)
        .extracting(Message::payload)
        .startsWith("online")
        .endsWith("offline")
        .contains(
            "{\"time\":\"2026-01-01T00:00:00.000Z\",\"node\":\"002a\",\"channel\":\"adc1\",\"value\":21.5,\"entry_id\":\"1767225600000000000\"}");
  }

  @Test
  void statesAreRetainedRestatedToANewBrokerAndClearedWhenForgotten() {
    try (SinkRig rig = rig(broker.url(), "");
        Mosquitto second = new Mosquitto(folder)) {
      Queue<Message> live = broker.subscribe("dormouse/+/node/+/state");
      Instant now = rig.loop.now();
      rig.append(
          Samples.state(now, 1, Map.of("desired", Map.of("duty_percent", 5))),
          Samples.state(now, 2, Map.of("name", "gone soon")),
          new Entry(Entry.Kind.FLEET_STATUS, now, null, Map.of(), Map.of("version", 3), false));
      eventually(() -> assertThat(live).hasSize(2));
      rig.append(Samples.state(now, 2, Map.of()));
      eventually(() -> assertThat(live).hasSize(3));
      Queue<Message> late = broker.subscribe("dormouse/+/node/+/state");
      eventually(
          () ->
              assertThat(late)
                  .singleElement()
                  .matches(m -> m.retained() && m.json().at("/desired/duty_percent").asInt() == 5));

      Queue<Message> moved = second.subscribe("dormouse/#");
      rig.sinks.update(rig.settings("mqtt: {url: '%s'}".formatted(second.url())));
      String root = "dormouse/" + rig.id + "/";
      eventually(
          () ->
              assertThat(moved)
                  .extracting(Message::topic)
                  .contains(root + "node/0001/state", root + "fleet"));
    }
  }

  @Test
  void aBrokerThatIsDownAtTheStartAndRestartsLaterMissesNothing() {
    Queue<Message> readings = broker.subscribe("dormouse/+/node/+/reading");
    broker.stop();
    try (SinkRig rig = rig(broker.url(), "")) {
      rig.readings(1500);
      rig.awaitError("mqtt", "refused");
      broker.start();
      assertAllArrive(readings, 1500);
      rig.readings(1500);
      broker.restart();

      assertAllArrive(readings, 3000);
      rig.awaitDelivery("mqtt");
    }
  }

  static Stream<Fault> faults() {
    return Stream.of(new Fault.Down(), new Fault.Hang(), new Fault.Deaf());
  }

  @ParameterizedTest
  @MethodSource("faults")
  void theLastWillIsSentAndNothingIsLostBy(Fault fault) throws IOException {
    Queue<Message> readings = broker.subscribe("dormouse/+/node/+/reading");
    Queue<Message> status = broker.subscribe("dormouse/+/status");
    try (FaultyProxy proxy = new FaultyProxy(broker.port());
        SinkRig rig = rig(proxy.url("tcp"), "timeout: 1s")) {
      eventually(() -> assertThat(status).isNotEmpty());
      proxy.set(fault);
      rig.readings(300);
      eventually(() -> assertThat(status).extracting(Message::payload).contains("offline"));
      assertThat(rig.vitals("mqtt").backlog()).isEqualTo(300);

      proxy.set(new Fault.Slow(Duration.ofMillis(10)));
      assertAllArrive(readings, 300);
      rig.awaitDelivery("mqtt");
    }
  }

  @Test
  void aSubscriptionOutlastsAReconnectAndAHandlerThatFails() {
    Queue<Message> status = broker.subscribe("dormouse/+/status");
    Queue<Message> replies = broker.subscribe("reply");
    broker.publish("ask/old", "kept", true);
    try (SinkRig rig = rig(broker.url(), "")) {
      MqttConnection mqtt = rig.sinks.mqtt();
      mqtt.subscribe(
          "ask/new",
          (topic, payload, retained) -> {
            throw new IllegalStateException("a bug in a handler");
          });
      mqtt.subscribe(
          "ask/+",
          (topic, payload, retained) ->
              mqtt.publish("reply", (topic + " " + retained).getBytes(UTF_8), false));
      eventually(() -> assertThat(replies).extracting(Message::payload).contains("ask/old true"));
      broker.stop();
      status.clear();
      replies.clear();
      broker.start();
      eventually(() -> assertThat(replies).extracting(Message::payload).contains("ask/old true"));

      // That reply may be a repeat from before the restart, so the gateway may not be back yet.
      eventually(
          () -> {
            broker.publish("ask/new", "", false);
            assertThat(replies).extracting(Message::payload).contains("ask/new false");
          });
    }
  }

  @Test
  void closingDoesNotWaitForABrokerThatNeverAnswers() throws IOException {
    try (FaultyProxy proxy = new FaultyProxy(broker.port())) {
      proxy.set(new Fault.Hang());
      try (SinkRig rig = rig(proxy.url("tcp"), "timeout: 10min")) {
        rig.readings(1);
        eventually(() -> assertThat(proxy.faults()).isPositive());
      }
    }
  }

  @Test
  void aCertificateForAnotherNameIsRefused() {
    Certificate certificate = Certificate.create(folder, "broker");
    try (Mosquitto secure = new Mosquitto(folder, new Access(false, certificate));
        SinkRig rig =
            rig(
                secure.url().replace(Loopback.HOST, "localhost"),
                "ca-file: " + certificate.file())) {
      rig.awaitError("mqtt", "matching localhost");
    }
  }

  @Test
  void tlsAndCredentialsAreCheckedAndTheirFailuresExplained() throws Exception {
    Certificate certificate = Certificate.create(folder, "broker");
    try (Mosquitto secure = new Mosquitto(folder, new Access(true, certificate));
        SinkRig rig = rig(secure.url(), "")) {
      Queue<Message> readings = secure.subscribe("dormouse/+/node/+/reading");
      String section =
          "mqtt: {url: '%s', ca-file: %s, cert-file: %2$s, key-file: %s, username: %s, password: %%s}"
              .formatted(secure.url(), certificate.file(), certificate.key(), Access.USER);
      Settings right = rig.settings(section.formatted(Access.PASSWORD));
      rig.readings(10);
      rig.awaitError("mqtt", "ca-file");
      rig.sinks.update(rig.settings(section.formatted("guess")));
      rig.awaitError("mqtt", "Not authorized");
      assertThat(ServerCheck.mqtt(right.mqtt())).contains("accepts");

      rig.sinks.update(right);
      assertAllArrive(readings, 10);
    }
  }

  @Test
  void aStateThatMakesTheBrokerHangUpIsSetAsideOnceAndTheRestFlows() throws IOException {
    try (Mosquitto strict = new Mosquitto(folder, Access.OPEN, "max_packet_size 2000");
        SinkRig rig = rig(strict.url(), "")) {
      Queue<Message> readings = strict.subscribe("dormouse/+/node/+/reading");
      Queue<Message> states = strict.subscribe("dormouse/+/node/+/state");
      Instant now = rig.loop.now();
      Map<String, Object> outsize = Map.of("name", "x".repeat(3000));
      rig.append(Samples.state(now, 1, outsize), Samples.state(now, 2, Map.of("name", "small")));
      rig.readings(300);
      eventually(() -> assertThat(rig.vitals("mqtt").setAside()).isOne());

      rig.append(Samples.state(now, 1, outsize), Samples.state(now, 2, Map.of("name", "later")));
      eventually(() -> assertThat(states).anyMatch(state -> state.payload().contains("later")));
      rig.append(Samples.state(now, 1, Map.of("name", "shrunk")));
      eventually(() -> assertThat(states).anyMatch(state -> state.payload().contains("shrunk")));
      rig.awaitDelivery("mqtt");

      eventually(() -> assertThat(readings.stream().map(Message::payload).distinct()).hasSize(300));
      assertThat(Files.readAllLines(rig.folder.resolve("set-aside.jsonl")))
          .singleElement()
          .asString()
          .contains("node/0001/state", "hangs up");
    }
  }

  @Test
  void discoveryThatMakesTheBrokerHangUpHoldsUpNoReading() {
    try (Mosquitto strict = new Mosquitto(folder, Access.OPEN, "max_packet_size 300");
        SinkRig rig =
            new SinkRig(
                folder, "mqtt: {url: '%s', home-assistant: true}".formatted(strict.url()))) {
      Queue<Message> readings = strict.subscribe("dormouse/+/node/+/reading");
      for (int node = 1; node <= 100; node++) {
        rig.append(
            Samples.state(rig.loop.now(), node, Map.of("battery_v", 3.0)),
            Samples.reading(rig.loop.now(), node, node));
      }

      rig.awaitDelivery("mqtt");
      eventually(() -> assertThat(readings.stream().map(Message::payload).distinct()).hasSize(100));
      assertThat(rig.vitals("mqtt").setAside()).isZero();
    }
  }

  @Test
  void aBrokerThatHangsUpOnEveryEntryIsAnOutage() {
    try (Mosquitto strict = new Mosquitto(folder, Access.OPEN, "max_packet_size 100");
        SinkRig rig = rig(strict.url(), "")) {
      rig.readings(2);
      rig.awaitError("mqtt", "hangs up on a message");
      Queue<Message> readings = broker.subscribe("dormouse/+/node/+/reading");
      rig.sinks.update(rig.settings("mqtt: {url: '%s'}".formatted(broker.url())));

      assertAllArrive(readings, 2);
      assertThat(rig.vitals("mqtt").setAside()).isZero();
    }
  }

  @Test
  void aHugeMessageIsCutShortAndTheNextArrivesWhole() {
    broker.publish("ask/huge", "x".repeat(5 << 20), true);
    try (SinkRig rig = rig(broker.url(), "")) {
      Queue<Integer> sizes = new ConcurrentLinkedQueue<>();
      rig.sinks.mqtt().subscribe("ask/+", (topic, payload, retained) -> sizes.add(payload.length));
      eventually(() -> assertThat(sizes).isNotEmpty());
      broker.publish("ask/next", "x".repeat(20_000), false);

      eventually(() -> assertThat(sizes).contains(20_000));
      assertThat(sizes.element()).isBetween(Operations.MAX_REQUEST_BYTES + 1, 256 * 1024);
    }
  }

  @Test
  void repliesDoNotPileUpForABrokerThatHangs() throws IOException {
    Queue<Message> status = broker.subscribe("dormouse/+/status");
    try (FaultyProxy proxy = new FaultyProxy(broker.port());
        SinkRig rig = rig(proxy.url("tcp"), "timeout: 10min")) {
      eventually(() -> assertThat(status).isNotEmpty());
      byte[] megabyte = new byte[1 << 20];
      for (int i = 0; i < 8; i++) {
        eventually(() -> assertThat(rig.sinks.mqtt().publish("reply", megabyte, false)).isTrue());
      }
      proxy.set(new Fault.Hang());

      assertThat(
              IntStream.range(0, 50)
                  .filter(i -> rig.sinks.mqtt().publish("reply", megabyte, false))
                  .count())
          .isLessThanOrEqualTo(5);
    }
  }
}
