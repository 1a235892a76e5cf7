package io.dormouse.gateway.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.config.settings.InfluxSettings;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.journal.Cursor;
import io.dormouse.gateway.journal.Samples;
import io.dormouse.testbed.StandInServer;
import io.dormouse.testbed.StandInServer.Answer;
import io.dormouse.testbed.StandInServer.Request;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The test's thread feeds the sink, so that many tries take no time. */
class RefusalTriageTest {
  private static final String POISON = "value=666";
  private static final Answer TAKEN = new Answer(204);

  @TempDir Path folder;
  private volatile Function<Request, Answer> behaviour = request -> TAKEN;
  private final AtomicInteger requests = new AtomicInteger();
  private StandInServer server;
  private SinkRig rig;
  private Sink sink;
  private Cursor cursor;
  private SetAsideFile setAside;
  private RefusalTriage triage;

  @BeforeEach
  void start() throws IOException {
    server =
        new StandInServer(
            request -> {
              requests.incrementAndGet();
              return behaviour.apply(request);
            });
    rig = new SinkRig(folder, "");
  }

  @AfterEach
  void stop() {
    sink.close();
    cursor.close();
    rig.close();
    server.close();
  }

  private void influx() {
    InfluxSettings settings = rig.settings("influx: {url: '%s'}".formatted(server.url())).influx();
    feed(new InfluxSink(settings, "g", settings.timeout(), new Threads()));
  }

  private void webhook() {
    Settings settings = rig.settings("webhook: {url: '%s'}".formatted(server.url()));
    feed(new WebhookSink(settings.webhook(), "g", new Threads()));
  }

  private void feed(Sink chosen) {
    sink = chosen;
    cursor = rig.journal.cursor("test", sink::accepts, Duration.ZERO);
    setAside = new SetAsideFile(folder);
    triage = new RefusalTriage("test", sink, cursor, setAside);
  }

  /** Returns whether the backlog was gone before so many failures. */
  private boolean drains(int tries) throws InterruptedException {
    for (int failures = 0; failures < tries; ) {
      Cursor.Batch batch = cursor.next(sink.pace().batch());
      if (batch == null) {
        return true;
      }
      try {
        triage.deliver(batch.entries());
        cursor.acknowledge(batch);
      } catch (IOException e) {
        cursor.rewind();
        failures++;
      }
    }
    return false;
  }

  private void refuse(String text, Answer refusal) {
    behaviour = request -> request.body().contains(text) ? refusal : TAKEN;
  }

  private void poison() {
    rig.append(Samples.reading(rig.loop.now(), 2, 666));
  }

  private void alerts(String... messages) {
    Stream.of(messages).forEach(message -> rig.append(Samples.alert(rig.loop.now(), message)));
  }

  private long stored() {
    return server.accepted().stream().flatMap(request -> request.body().lines()).distinct().count();
  }

  static Stream<Answer> refusals() {
    return Stream.of(
        new Answer(400),
        new Answer(400, "{\"error\":\"partial write of line protocol occurred\",\"data\":[]}"),
        new Answer(403, "{\"code\":\"forbidden\",\"message\":\"schema mismatch\"}"),
        new Answer(413),
        new Answer(422, "{\"message\":\"partial write: field type conflict dropped=1\"}"),
        new Answer(500));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void oneRefusedPointIsSetAsideWhateverTheWords(Answer refusal) throws Exception {
    influx();
    refuse(POISON, refusal);
    rig.readings(20);
    poison();
    rig.readings(20);

    assertThat(drains(1)).isTrue();
    assertThat(stored()).isEqualTo(40);
    assertThat(Files.readAllLines(folder.resolve("set-aside.jsonl")))
        .singleElement()
        .asString()
        .contains("\"value\":666", "answered " + refusal.status());
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void aRefusalOfEveryPointIsAnOutageThatCostsFewRequests(Answer refusal) throws Exception {
    influx();
    rig.readings(1);
    assertThat(drains(1)).isTrue();
    behaviour = request -> refusal;
    rig.readings(1);
    assertThat(drains(3)).as("a batch of one").isFalse();
    rig.readings(200);
    assertThat(drains(3)).isFalse();
    assertThat(requests).hasValueLessThan(40);

    behaviour = request -> TAKEN;
    assertThat(drains(1)).isTrue();
    assertThat(stored()).isEqualTo(202);
    assertThat(setAside.count("test")).isZero();
  }

  @Test
  void aServerThatTakesOnlyOldPointsIsHavingAnOutage() throws Exception {
    influx();
    rig.readings(1);
    assertThat(drains(1)).isTrue();
    refuse(POISON, new Answer(500, "cannot create the shard"));
    rig.readings(20);
    IntStream.range(0, 20).forEach(i -> poison());
    assertThat(drains(30)).isFalse();

    behaviour = request -> TAKEN;
    assertThat(drains(1)).isTrue();
    assertThat(stored()).isEqualTo(41);
    assertThat(setAside.count("test")).isZero();
  }

  @Test
  void theVeryFirstEntryWaitsForAWitnessFromBehindIt() throws Exception {
    influx();
    refuse("odd", new Answer(500));
    alerts("odd");
    assertThat(drains(20)).isFalse();

    rig.readings(3);
    assertThat(drains(1)).isTrue();
    assertThat(stored()).isEqualTo(3);
    assertThat(setAside.count("test")).isOne();
  }

  @Test
  void aWholeBacklogThatIsTooOldIsSetAsideInOneRequest() throws Exception {
    influx();
    refuse("reading", new Answer(400, "partial write: points beyond retention policy dropped=300"));
    rig.readings(300);

    assertThat(drains(1)).isTrue();
    assertThat(setAside.count("test")).isEqualTo(300);
    assertThat(requests).hasValue(1);
  }

  @Test
  void anOutageAtAnyStepOfTheSearchSetsNoGoodPointAside() throws Exception {
    influx();
    for (int step = 1; step <= 20; step++) {
      int from = requests.get() + step;
      int until = from + 1 + step % 7;
      behaviour =
          request ->
              request.body().contains(POISON) || (requests.get() >= from && requests.get() < until)
                  ? new Answer(500)
                  : TAKEN;
      rig.readings(4);
      poison();
      rig.readings(16);

      assertThat(drains(10)).isTrue();
      assertThat(stored()).isEqualTo(20 * step);
      assertThat(setAside.count("test")).isEqualTo(step);
    }
  }

  /** The status of each request, by its number. */
  static Stream<Named<IntUnaryOperator>> flapping() {
    Random random = new Random(1);
    return Stream.of(
        Named.of("half, at random", n -> random.nextBoolean() ? 500 : 204),
        Named.of("most, at random", n -> random.nextInt(5) > 0 ? 500 : 204),
        Named.of("one of two backends", n -> n % 2 == 0 ? 500 : 204),
        Named.of("one of three backends", n -> n % 3 == 0 ? 500 : 204),
        Named.of("two of three, differently", n -> new int[] {500, 204, 503}[n % 3]));
  }

  @ParameterizedTest
  @MethodSource("flapping")
  void aFlappingProxyCostsNoPoint(IntUnaryOperator status) throws Exception {
    influx();
    behaviour = request -> new Answer(status.applyAsInt(requests.get()));
    for (int i = 0; i < 20; i++) {
      rig.readings(1 + i % 2);
      drains(30);
    }
    behaviour = request -> TAKEN;

    assertThat(drains(1)).isTrue();
    assertThat(stored()).isEqualTo(30);
    assertThat(setAside.count("test")).isZero();
  }

  @ParameterizedTest
  @MethodSource("flapping")
  void aFlappingProxyCostsAndDoublesNoAlert(IntUnaryOperator status) throws Exception {
    webhook();
    behaviour = request -> new Answer(status.applyAsInt(requests.get()));
    IntStream.range(0, 30).forEach(i -> alerts("alert " + i));

    assertThat(drains(1000)).isTrue();
    assertThat(server.accepted()).hasSize(30).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 403, 500})
  void aWebhookThatRefusesEveryAlertGetsThemAllLaterAndInOrder(int status) throws Exception {
    webhook();
    behaviour = request -> new Answer(status);
    alerts("first", "second", "third");
    assertThat(drains(50)).isFalse();

    behaviour = request -> TAKEN;
    assertThat(drains(1)).isTrue();
    assertThat(server.accepted())
        .extracting(request -> request.body().replaceAll(".*\"message\":\"(\\w+).*", "$1"))
        .containsExactly("first", "second", "third");
  }

  @Test
  void alertsPassOnesThatBreakTheWebhookAndProveThemGuilty() throws Exception {
    webhook();
    refuse("odd", new Answer(500));
    alerts("odd one", "odd two", "first");
    assertThat(drains(5)).isFalse();
    assertThat(server.accepted()).hasSize(1);

    alerts("second", "third", "fourth", "fifth", "sixth");
    assertThat(drains(1)).isTrue();
    assertThat(server.accepted()).hasSize(6).doesNotHaveDuplicates();
    assertThat(setAside.count("test")).isEqualTo(2);
  }
}
