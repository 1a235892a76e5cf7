package io.dormouse.gateway.radios;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.radio.field.NodeAgent;
import io.dormouse.radio.field.NodePlatform;
import io.dormouse.radio.field.Packet;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.FrameField;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.Indicator;
import io.dormouse.radio.xbee.XBeeFrame;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What stock nodes send, through the whole loop. */
class HeardNodesTest {
  private static final NodeId NODE = NodeId.parse("0013a20041700001");
  private static final NodeId OTHER = NodeId.parse("0013a20041700002");
  private static final String KEY = "000102030405060708090a0b0c0d0e0f";
  private static final String WITH_KEY = "security: {site-key: '" + KEY + "'}";

  private final XBeeSite site = new XBeeSite();

  @Test
  void aNodesSettingsReplaceItsGroupsAndThoseTheSites() {
    site.start(
        """
        stock-nodes:
          payload: {fields: [{channel: a}, {channel: b}]}
          scale: {a: {per-count: 2}, b: {per-count: 2}}
          battery: {input: b, volts-per-count: 0.5}
        groups:
          hall: {scale: {B: {offset: 1, unit: V}}, battery: {input: b}}
        nodes:
          "0013a20041700002": {group: hall, payload: {fields: [{channel: b, type: u8}]}}
        """);
    site.hear(NODE, "1,2\\n", ofSeconds(5));
    site.hear(OTHER, "hex 02", ofSeconds(5));
    assertThat(site.view(NODE).get("battery_v").asDouble()).isEqualTo(1);
    site.loop.parts().roster().regroup(site.tracked(NODE), "hall");
    site.hear(NODE, "1,2\\n", ofSeconds(5));

    assertThat(site.readings()).containsExactly("a=2.0", "b=4.0", "b=3.0", "a=2.0", "b=3.0");
    assertThat(site.view(NODE).get("battery_v").asDouble()).isEqualTo(3);
    assertThat(site.view(OTHER).at("/readings/b/unit").asText()).isEqualTo("V");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "bat=2.3; {input: bat}; 2.4V",
        "bat=2300mV; {input: BAT}; 2.4V",
        "bat=575; {input: bat, volts-per-count: 0.004}; 2.4V",
        "bat=12%; {input: bat}; 20%",
        "bat=12%; {input: bat}; 2.4V",
        "bat=12; {input: bat, percent-per-count: 1}; 20%"
      })
  void anyChannelCanBeTheBattery(String payload, String battery, String low) {
    site.start("stock-nodes: {battery: %s}\nalerts: {battery-low: %s}".formatted(battery, low));
    site.hear(NODE, payload + " | " + payload, ofSeconds(10));

    assertThat(site.alerts()).containsExactly("battery-low firing");
  }

  @ParameterizedTest
  @ValueSource(strings = {"2.4V", "20%"})
  void oneWrongVoltageIsNotRepeatedIntoAnAlert(String low) {
    site.start("stock-nodes: {battery: {input: vbat}}\nalerts: {battery-low: " + low + "}");
    site.hear(
        NODE,
        "vbat=3.1\\n | up=2\\n | vbat=0.7\\n | up=3\\n | up=4\\n | vbat=3.1\\n | up=5\\n",
        ofSeconds(5));

    assertThat(site.alerts()).isEmpty();
    assertThat(
            site.recorded(Entry.Kind.NODE_REPORT)
                .map(report -> report.fields().get("battery_v"))
                .filter(Objects::nonNull))
        .containsExactly(3.1, 0.7, 3.1);
    assertThat(site.view(NODE).get("battery_v").asDouble()).isEqualTo(3.1);
  }

  @Test
  void aBatteryThatCannotBeIsNotBelieved() {
    site.start("stock-nodes: {battery: {input: mv}}");
    site.hear(NODE, "mv=3100\\n", ofSeconds(5));

    assertThat(site.view(NODE).get("battery_v").isNull()).isTrue();
    assertThat(site.view(NODE).get("battery_hint").asText()).contains("volts-per-count");
  }

  @Test
  void channelsAreCappedButThoseInTheSettingsAlwaysFit() {
    site.start("stock-nodes: {max-channels: 2, scale: {t: {unit: K}}}");
    site.hear(NODE, "a=1\\n | b=1,c=1\\n | a=2,t=3,d=4\\n", ofSeconds(5));

    assertThat(site.readings()).containsExactly("a=1.0", "b=1.0", "a=2.0", "t=3.0");
    assertThat(site.counted("values_skipped")).isEqualTo(2);
    assertThat(site.view(NODE).at("/payload/hint").asText()).contains("max-channels");
  }

  @Test
  void aNodeThatCannotBeReadAppearsWithItsBytesAndAHint() {
    site.start("");
    site.hear(NODE, "hex 3101020304050607080900010203040506070809", ofSeconds(1));

    assertThat(site.view(NODE).at("/payload/last").asText()).startsWith("310102");
    assertThat(site.view(NODE).at("/payload/hint").asText()).contains("payload.fields");
    assertThat(site.counted("payloads_unreadable")).isOne();
    assertThat(site.recorded(Entry.Kind.NODE_REPORT)).as("reports with nothing in them").isEmpty();
  }

  @Test
  void aStopLosesNoReadingThatWasHeld() {
    site.start("");
    site.hear(NODE, "T=21\\n", Duration.ZERO);
    site.loop.close();

    assertThat(site.readings()).containsExactly("t=21.0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", WITH_KEY})
  void textThatStartsLikeTheFieldProtocolIsText(String settings) {
    site.start(settings);
    site.hear(NODE, "17,21.50,48.2,1013.25\\r\\n", ofSeconds(5));

    assertThat(site.readings()).hasSize(4).startsWith("field1=17.0");
  }

  @Test
  void aNodeThatHasProvedItsKeyIsNeverAgainReadAsAStockNode() {
    site.start(WITH_KEY);
    site.hear(NODE, "T=1\\n", ofSeconds(5));
    site.hear(NODE, sealedReading(KEY));
    assertThat(site.tracked(NODE).kind()).isEqualTo(Capabilities.Kind.DORMOUSE);

    List<Runnable> changes =
        List.of(
            () -> {},
            () -> site.start(WITH_KEY),
            () -> site.loop.forget(site.tracked(NODE)),
            () -> site.start(""));
    for (Runnable change : changes) {
      change.run();
      site.hear(NODE, "T=2\\n | T=3\\n", ofSeconds(5));
      site.hear(Indicator.SAMPLES.from(NODE, HexFormat.of().parseHex("010000020225")));
    }

    assertThat(site.readings()).containsExactly("t=1.0", "count=7.0");
  }

  @Test
  void aFrameUnderAnotherKeyIsForgedAndNoPayload() {
    site.start(
        WITH_KEY
            + "\nstock-nodes: {payload: {layouts: [{starts-with: '31', fields: [{channel: a, type: u8}]}]}}");
    site.hear(NODE, sealedReading("ff".repeat(16)));

    assertThat(site.counted("frames_forged")).isOne();
    assertThat(site.loop.parts().roster().size()).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "03000200ce00ea0052016a, adc0=2.0 adc1=206.0 adc2=234.0 adc3=82.0 temperature=22.625 water=0.0",
    "02ffffffffffffffffff5e, temperature=-10.125 water=0.0",
    "02ffffffffffffffff08a2, temperature=-10.125 water=0.0",
    "60ffffffffffffffffffff, water=1.0"
  })
  void hearsOneWireSensorsInBothForms(String data, String readings) {
    site.start("");
    site.hear(Indicator.SENSOR_READ.from(NODE, HexFormat.of().parseHex(data)));
    site.hear(explicit(NODE, 0xC105, 0x94, data));

    assertThat(String.join(" ", site.readings())).isEqualTo(readings + " " + readings);
  }

  @Test
  void aNodeAppearsWhenItJoins() {
    site.start("");
    site.hear(
        Indicator.IDENTIFICATION.from(
            NODE, HexFormat.of().parseHex("7d84" + NODE + "446f6f7200fffe0202c105101e")));
    site.hear(explicit(OTHER, 0, 0x13, "817d840200704100a2130080"));

    assertThat(site.view(NODE).at("/module/identifier").asText()).isEqualTo("Door");
    assertThat(site.view(OTHER).at("/module/sketch").asBoolean(true)).isFalse();
    assertThat(site.readings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0x4247, 0x100D, 2.2", "0x1944, 0x21A7, 2.578125"})
  void theSupplyVoltageIsTheBatteryInTheModelsOwnUnit(int hardware, int firmware, double volts) {
    site.module.commission("HV", hardware).commission("VR", firmware);
    site.start("alerts: {battery-low: 2.7V}");
    XBeeFrame low = Indicator.SAMPLES.from(NODE, HexFormat.of().parseHex("0100008202250898"));
    site.hear(low);
    site.hear(low);
    assertThat(site.view(NODE).get("battery_v").asDouble()).isEqualTo(volts);
    assertThat(site.alerts()).containsExactly("battery-low firing");
  }

  @Test
  void whenTheSupplyIsNoLongerSentTheModuleIsAskedForIt() {
    site.module.addNode(NODE, Generation.XBEE3, site.random).powerUp();
    site.start("alerts: {battery-low: 2.7V}");
    site.time.advance(ofSeconds(2));
    for (String samples :
        List.of(
            "0100008202250898",
            "0100008202250898",
            "010000020225",
            "010000020225",
            "010000020225")) {
      site.hear(Indicator.SAMPLES.from(NODE, HexFormat.of().parseHex(samples)));
      site.time.advance(ofSeconds(10));
    }

    assertThat(site.alerts()).containsExactly("battery-low firing", "battery-low resolved");
  }

  private static XBeeFrame explicit(NodeId node, int profile, int cluster, String data) {
    return XBeeFrame.of(FrameType.RECEIVE_EXPLICIT, HexFormat.of().parseHex(data))
        .withNode(node)
        .with(FrameField.PROFILE, profile)
        .with(FrameField.CLUSTER, cluster);
  }

  private byte[] sealedReading(String siteKey) {
    List<byte[]> sent = new ArrayList<>();
    NodePlatform platform =
        (NodePlatform)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {NodePlatform.class},
                (proxy, method, arguments) ->
                    switch (method.getName()) {
                      case "sendUp" -> sent.add(((Packet) arguments[0]).toAir(Duration.ZERO));
                      case "uplink" -> new NodePlatform.Uplink(NodeId.COORDINATOR, 1, null);
                      case "load" -> new byte[0];
                      default -> null;
                    });
    new NodeAgent(
            NODE,
            SiteKey.parse(siteKey).nodeKey(NODE),
            Capabilities.unknown(Capabilities.Kind.DORMOUSE),
            NodeSettings.NONE,
            platform,
            new VirtualScheduler())
        .read(List.of(new Reading.Value("count", 7)), false);
    return sent.get(0);
  }
}
