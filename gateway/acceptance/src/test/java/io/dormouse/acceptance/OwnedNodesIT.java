package io.dormouse.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.xbee.ApiMode;
import io.dormouse.radio.xbee.FrameDecoder;
import io.dormouse.radio.xbee.FrameField;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Mosquitto;
import io.dormouse.testbed.PayloadCases;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.stream.Collectors;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The real process takes what people's nodes send from a pseudo-terminal into InfluxDB, Mosquitto
 * and the console.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class OwnedNodesIT {
  private static final NodeId WEAK = NodeId.ofShort(0x200);
  private static final String SUPPLIED = "0013a20041700008";

  /** Whole frames, each with its sender and the readings that it means. */
  private static final List<List<String>> FRAMES =
      List.of(
          List.of("7e000a8300062800010803000141", "0006", "dio0=1 dio1=0"),
          List.of("7e000a8300234000010403000110", "0023", "dio0=1 dio1=0"),
          List.of(
              "7e0018910013a20041700007fffee8e80092c10501010000020225b1",
              "0013a20041700007",
              "adc1=549"),
          List.of(
              "7e0014920013a20041700008fffe010100008202250898b7", SUPPLIED, "adc1=549 supply=2200"),
          List.of("7e0012920013a2004170001d1a010101000002012c9e", "0013a2004170001d", "adc1=300"));

  private Influxd influxd;
  private Mosquitto broker;
  private SerialField field;
  private GatewayProcess gateway;
  private Queue<Mosquitto.Message> messages;

  @BeforeAll
  void start(@TempDir Path folder) {
    influxd = new Influxd(folder);
    broker = new Mosquitto(folder);
    field = new SerialField(folder);
    messages = broker.subscribe("dormouse/load/#");
    StringBuilder settings =
        new StringBuilder(
            """
            influx: {url: '%s'}
            mqtt: {url: '%s'}
            alerts: {battery-low: 2.4V}
            nodes:
              "%s": {battery: {input: mv, volts-per-count: 0.001}}
            """
                .formatted(influxd.url(), broker.url(), WEAK));
    PayloadCases.ALL.forEach(
        sent -> settings.append("  \"%s\":%s".formatted(senderOf(sent), sent.nodeSection())));
    gateway = new GatewayProcess(folder, field.port(), settings.toString(), "").awaitRadio();
    PayloadCases.ALL.forEach(sent -> send(senderOf(sent), sent.payloads()));
    FRAMES.forEach(frame -> send(frame.get(0)));
  }

  @AfterAll
  void stop() {
    gateway.close();
    field.close();
    broker.close();
    influxd.close();
  }

  static List<PayloadCases.Case> payloads() {
    return PayloadCases.ALL;
  }

  @ParameterizedTest
  @MethodSource("payloads")
  void aPayloadBecomesItsReadings(PayloadCases.Case sent) {
    String node = senderOf(sent).toString();
    awaitReadings(node, sent.readings());

    until(
        () -> {
          JsonNode state = gateway.get("/api/nodes/" + node);
          assertThat(state.at("/values_skipped").asInt()).isEqualTo(sent.skipped());
          assertThat(state.at("/payload/unreadable").asInt())
              .isEqualTo(sent.hint().isEmpty() ? 0 : 1);
          assertThat(state.at("/payload/hint").asText()).contains(sent.hint());
        });
  }

  @Test
  void everySampleIsHeardAndInfluxDbIsSentNothingThatItRefuses() {
    FRAMES.forEach(frame -> awaitReadings(frame.get(1), frame.get(2)));

    assertThat(gateway.get("/api/status").get("sinks").findValues("set_aside"))
        .hasSize(2)
        .allMatch(count -> count.asInt() == 0);
  }

  @Test
  void theOpenApiFileDescribesAStockNode() {
    PayloadCases.Case sent = named("labelled");
    awaitReadings(senderOf(sent).toString(), sent.readings());
    JsonNode schemas = gateway.get("/api/openapi.json").at("/components/schemas");

    assertThat(gateway.get("/api/nodes/" + senderOf(sent)).fieldNames())
        .toIterable()
        .contains("payload")
        .allMatch(
            key ->
                schemas.at("/Node/properties").has(key)
                    || schemas.at("/StockNode/properties").has(key));
  }

  @Test
  void aVoltageInAPayloadRaisesBatteryLow() {
    send(WEAK, "T=21.5,mV=2310\\r\\n | T=21.4,mV=2305\\r\\n | T=21.4,mV=2300\\r\\n");

    until(
        () ->
            assertThat(json("dormouse/load/alert"))
                .extracting(
                    alert -> alert.path("node").asText(),
                    alert -> alert.path("kind").asText(),
                    alert -> alert.path("state").asText())
                .contains(tuple(WEAK.toString(), "battery-low", "firing")));
    until(
        () ->
            assertThat(gateway.get("/api/nodes/" + SUPPLIED).get("battery_v").asDouble())
                .isEqualTo(2.2));
  }

  @Test
  void theConsoleShowsReadingsAndSaysWhatItCannotRead() {
    NodeId marked = NodeId.ofShort(0x201);
    send(marked, "{\"<b>t</b>\":21.5}");
    try (Chromium browser = new Chromium()) {
      Page page = browser.newPage();
      List<String> faults = new ArrayList<>();
      page.onPageError(faults::add);
      page.navigate(gateway.consoleLink());

      shows(
          page,
          senderOf(named("NCD sensor")),
          "temperature−4.25 °C",
          "humidity45.5 %",
          "7f 00 05 03 e8");
      PlaywrightAssertions.assertThat(
              page.locator("figure")
                  .filter(new Locator.FilterOptions().setHasText("Reading: temperature")))
          .containsText("°C");
      shows(
          page,
          senderOf(named("an API frame")),
          "Needs attention",
          "the sender's AP is wrong",
          "7e 00 15 10");
      shows(page, marked, "<b>t</b>21.5");
      assertThat(faults).isEmpty();
    }
  }

  private static void shows(Page page, NodeId node, String... texts) {
    page.evaluate("id => { location.hash = '/nodes/' + id; }", node.toString());
    for (String text : texts) {
      PlaywrightAssertions.assertThat(page.locator("section[aria-label=Readings]"))
          .containsText(text);
    }
  }

  private void awaitReadings(String node, String readings) {
    until(
        () -> {
          assertThat(json("dormouse/load/node/" + node + "/state")).isNotEmpty();
          assertThat(
                  json("dormouse/load/node/" + node + "/reading").stream()
                      .map(
                          reading ->
                              show(reading.get("channel").asText(), reading.get("value").asText()))
                      .collect(Collectors.joining(" ")))
              .isEqualTo(readings);
          assertThat(influxd.query("dormouse", "SELECT * FROM reading WHERE node = '" + node + "'"))
              .map(row -> show(row.get("channel"), row.get("value")))
              .containsExactlyInAnyOrder(readings.isEmpty() ? new String[0] : readings.split(" "));
        });
  }

  private static String show(Object channel, Object value) {
    return channel + "=" + new BigDecimal(value.toString()).stripTrailingZeros().toPlainString();
  }

  private List<JsonNode> json(String topic) {
    return messages.stream()
        .filter(message -> message.topic().equals(topic))
        .map(Mosquitto.Message::json)
        .toList();
  }

  private void send(NodeId node, String payloads) {
    PayloadCases.frames(payloads)
        .forEach(
            data ->
                field.emit(
                    XBeeFrame.of(FrameType.RECEIVE_16, data)
                        .withNode(node)
                        .with(FrameField.RSSI, 60)));
  }

  private void send(String frameInHex) {
    new FrameDecoder(
            ApiMode.PLAIN,
            new FrameDecoder.Listener() {
              @Override
              public void onFrame(XBeeFrame frame) {
                field.emit(frame);
              }

              @Override
              public void onDamaged(String cause) {
                throw new AssertionError(cause);
              }
            })
        .accept(HexFormat.of().parseHex(frameInHex));
  }

  private static PayloadCases.Case named(String start) {
    return PayloadCases.ALL.stream()
        .filter(sent -> sent.name().startsWith(start))
        .findFirst()
        .orElseThrow();
  }

  private static NodeId senderOf(PayloadCases.Case sent) {
    return NodeId.ofShort(0x100 + PayloadCases.ALL.indexOf(sent));
  }

  private static void until(ThrowingRunnable assertion) {
    await().atMost(Duration.ofMinutes(1)).untilAsserted(assertion);
  }
}
