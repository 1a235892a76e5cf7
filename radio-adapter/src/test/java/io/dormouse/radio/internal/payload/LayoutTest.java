package io.dormouse.radio.internal.payload;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.settings.Settings;
import io.dormouse.testbed.PayloadCases;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class LayoutTest {
  static List<PayloadCases.Case> cases() {
    return PayloadCases.ALL;
  }

  @ParameterizedTest
  @MethodSource("cases")
  void readsWhatPeoplesNodesSend(PayloadCases.Case sent) {
    Settings settings =
        Settings.parse("radios: [{type: simulated}]\nnodes:\n  \"0001\":" + sent.nodeSection());
    Sender sender =
        new Sender(settings.profileOf(NodeId.ofShort(1), null).stock())
            .sends(sent.payloads(), ofMillis(20));

    assertThat(sender.heard()).isEqualTo(sent.readings());
    assertThat(sender.skipped).isEqualTo(sent.skipped());
    assertThat(sender.hints)
        .hasSize(sent.hint().isEmpty() ? 0 : 1)
        .allMatch(hint -> hint.contains(sent.hint()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
          {fields: [{}, {channel: t, per-count: 0.1}, {channel: mv}]} -> T,215,3105,9\\n -> t=21.5 mv=3105 field4=9
          {fields: [{channel: temp}, {channel: rh}]} -> T=21.5 H=48\\n -> temp=21.5 rh=48
          {fields: [{channel: t, offset: 1}, {channel: h}]} -> H=48\\n | T=20\\n -> h=48 t=21
          {fields: [{}, {}, {channel: t}]} -> Temperature is 21.5\\n -> t=21.5
          {fields: [{channel: temp}, {channel: rh}]} -> T=21 H=48\\n | H=49 T=22\\n -> temp=21 rh=48 h=49 t=22
          {fields: [{channel: t, offset: 1}, {channel: h}]} -> H=48 T=20\\n -> h=48 t=21
          {separator: ";"} -> V=3,300;T=21,5\\n -> v=3.3 t=21.5
          {separator: ";"} -> T=21,5\\n -> t=21.5
          {separator: ","} -> id=21,5\\n -> id=21 field2=5
          {separator: " "} -> 21,5  48\\n -> field1=21.5 field2=48
          {separator: x} -> 21x48\\n -> field1=21 field2=48
          {words: {Open: 1, closed: 0}} -> door=OPEN\\n | {"door":"closed"} -> door=1 door=0
          {format: none} -> T=21\\n | hex 00ff -> ``
          {fields: [{type: u8}, {channel: a, type: i8}, {channel: b, type: u24be}]} -> hex 01ff010002 -> a=-1 b=65538
          {fields: [{channel: a, type: u32le}, {channel: b, type: i32be}]} -> hex fffffffffffffffe -> a=4294967295 b=-2
          {fields: [{channel: a, type: f32be}, {channel: b, type: f64le}]} -> hex 41ab33330000000000803540 -> a=21.4 b=21.5
          {fields: [{channel: a, type: f32le}, {channel: b, type: u8}]} -> hex 0000c07f07000000 -> b=7
          {fields: [{channel: a, type: u8, max: 5}, {channel: b, type: u8}]} -> hex 0607 -> b=7
          {layouts: [{starts-with: "01", skip: 1, fields: [{channel: a, type: u8}]}]} -> hex 0105ff | T=1\\n -> a=5 t=1
          {layouts: [{starts-with: aa, skip: 1, format: lpp}]} -> hex aa036700f0 -> temperature_3=24
          {format: lpp} -> hex 067104d2fb2e0000 -> accelerometer_6.x=1.234 accelerometer_6.y=-1.234 accelerometer_6.z=0
          {format: lpp} -> hex 018806765ff2960a0003e8 -> gps_1.latitude=42.3519 gps_1.longitude=-87.9094 gps_1.altitude=10
          """)
  void readsByTheLayout(String layout, String payloads, String readings) {
    Sender sender = new Sender(Sender.profile(layout)).sends(payloads, ofSeconds(5));

    assertThat(sender.heard()).isEqualTo(readings);
    assertThat(sender.hints).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
          {fields: [{channel: a}, {channel: b}, {channel: c}]} -> 1.5,48\\n -> has 2 values
          {fields: [{}, {channel: t}, {channel: door}]} -> Found 2 sensors\\n -> a word where
          {fields: [{channel: a, type: u16le}]} -> OK\\r\\n -> has 4 bytes
          {fields: [{channel: a, type: u16le}]} -> hex 01 -> has 1 bytes
          {fields: [{channel: a, type: u16le}]} -> Starting\\r\\n -> has 10 bytes
          {format: binary, layouts: [{starts-with: 7f, fields: [{channel: a, at: 3, type: u8}]}]} -> hex 7f0102 -> has 3 bytes
          {format: binary, layouts: [{starts-with: 7f}]} -> hex 7c0102 -> none of payload.layouts
          {format: text, layouts: [{starts-with: 3c, ends-with: 3e}]} -> <T=21 -> cut short
          {format: lpp} -> hex 0167ffd70268 -> ends within
          {format: lpp} -> hex 0167ffd702ff01 -> no type 255
          """)
  void whatDoesNotFitTheLayoutGivesNothing(String layout, String payload, String hint) {
    Sender sender = new Sender(Sender.profile(layout)).sends(payload, ofSeconds(5));

    assertThat(sender.heard()).isEmpty();
    assertThat(sender.hints).singleElement().asString().contains(hint);
  }
}
