package io.dormouse.radio.internal.payload;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole messages, of which each is read the same with and without a line end. */
class TextTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
          T=21.5 H=48 -> t=21.5 h=48
          T = 21.5 ; H = 48 ; -> t=21.5 h=48
          T:21.5|H:48 -> t=21.5 h=48
          T:21.5:H:48 -> t=21.5 h=48
          T=21.5&H=48 -> t=21.5 h=48
          T=21.5/H=48 -> t=21.5 h=48
          T=21.5H=48 -> t=21.5 h=48
          T: 21.5 - H: 48 -> t=21.5 h=48
          T:\\t21.5\\tH:\\t48 -> t=21.5 h=48
          "T": 21.5, 'H': "48" -> t=21.5 h=48
          T=21.5C H=48% P=1013hPa Bat=3.3V -> t=21.5 h=48 p=1013 bat=3.3
          T: 21.5 C H: 48 % -> t=21.5 h=48
          C: 21.4 F: 70.5 -> c=21.4 f=70.5
          Temp: 21.5 °C, Hum: 48 % RH -> temp=21.5 hum=48
          Temp: 21.5\\xb0C -> temp=21.5
          Humidity: 48.00 %\\tTemperature: 21.40 *C 70.52 *F -> humidity=48 temperature=21.4 field3=70.52
          Soil moisture: 412, Temp (C): -4.5. -> soil moisture=412 temp (c)=-4.5
          Sensor 1: 21.5, Sensor 2: 22 -> sensor 1=21.5 sensor 2=22
          Temperature of the device 1 is: 21.5 -> is=21.5
          Node1: T=21.5 -> t=21.5
          [INFO] T=21.5 -> t=21.5
          Out: T=5 In: T=21 -> t=5 t.2=21
          T=21.5;T=21.6 -> t=21.5 t=21.6
          12:30:45 T=21.5 -> t=21.5
          time=12:30:45,T=21.5 -> t=21.5
          2024-01-02T12:30:45Z,21.5 -> field2=21.5
          02/01/2024 12:30 21.5 -> field3=21.5
          mac=00:13:A2:00:41:70:00:01 T=21.5 -> t=21.5
          id=12ab sn=0013A20041700001 n=12345678901234567 T=21.5 -> t=21.5
          a=+1 b=-.5 c=1.5e-3 d=0x1F e=−4 -> a=1 b=-0.5 c=0.0015 d=31 e=-4
          door=true, leak=False, state=ok -> door=1 leak=0
          id=7,21.5,48 -> id=7 field2=21.5 field3=48
          1:21.5,2:48.5 -> 1=21.5 2=48.5
          21.5 48 -> field1=21.5 field2=48
          21.5;48; -> field1=21.5 field2=48
          21.5\\t48 -> field1=21.5 field2=48
          21.5|48 -> field1=21.5 field2=48
          21.5:48 -> field1=21.5 field2=48
          21.5/48 -> field1=21.5 field2=48
          21.5 C, 48 % -> field1=21.5 field2=48
          21.5 C 48 % -> field1=21.5 field2=48
          21,48 -> field1=21 field2=48
          <21.5,48> -> field1=21.5 field2=48
          (21.5, 48) -> field1=21.5 field2=48
          [21.5, 48] -> field1=21.5 field2=48
          {21.5,48} -> field1=21.5 field2=48
          $WX,21.5,48*4A -> field2=21.5 field3=48
          \\x0221.5,48\\x03 -> field1=21.5 field2=48
          21,5;48,2 -> field1=21.5 field2=48.2
          T=21,5;H=48,2 -> t=21.5 h=48.2
          2024/1/5 9:3:5,21.5 -> field3=21.5
          temp: 21.5 min temp: 10 -> temp=21.5 min temp=10
          T=21.5 data={"a":1} -> t=21.5 a=1
          <21.5,48><21.6,49> -> field1=21.5 field2=48 field1=21.6 field2=49
          T: 21,5 °C -> t=21.5
          T=9.5\\05\\0\\0\\0 -> t=9.5
          T=21.5\\0\\xf3\\x01\\x9a -> t=21.5
          T=21.5\\0T=21.6\\0 -> t=21.5 t=21.6
          {"a":{"B":1,"c":{"d":2}},"e":[3,4]} -> a.b=1 a.c.d=2 e.1=3 e.2=4
          {'t': 21.5, 'ok': True, 'name': 'a}b',} -> t=21.5 ok=1
          {t:21.5C "h":"48" , "s":"a,b:1", "e":""} -> t=21.5 h=48
          {\\n  "a": {\\n    "t": 21.5\\n  },\\n  "h": 48\\n} -> a.t=21.5 h=48
          {"t":1}{"t":2} -> t=1 t=2
          [{"t":1},{"t":2}] -> 1.t=1 2.t=2
          data: {"K\\u00fcche":21.5} -> küche=21.5
          """)
  void givesItsReadings(String message, String readings) {
    for (String end : List.of("", "\\r\\n", "\\n", "\\r", "\\0\\0")) {
      Sender sender = new Sender().sends(message + end + " | " + message + end, ofSeconds(10));

      assertThat(sender.heard()).as(end + sender.hints).isEqualTo(readings + " " + readings);
      assertThat(sender.hints).as(end).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
          T=nan H=48 -> h=48
          T: nan °C, H: 48 -> h=48
          T=nanC H=48 -> h=48
          door=open H=48 -> h=48
          {"door":"open","h":48} -> h=48
          T=21.5.1,H=48 -> h=48
          T=ovf,H=48 -> h=48
          T=,H=48 -> h=48
          T=- 5,H=48 -> h=48
          T=1e999 H=48 -> h=48
          -inf,48 -> field2=48
          17,,48 -> field1=17 field3=48
          {"t":null,"h":48} -> h=48
          {'t': None, 'h': 48} -> h=48
          {"t":,"h":48} -> h=48
          """)
  void aFailedSensorIsCountedAndKeepsItsPlace(String message, String readings) {
    Sender sender = new Sender().sends(message + "\\n", ofSeconds(1));

    assertThat(sender.heard()).isEqualTo(readings);
    assertThat(sender.skipped).isOne();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
          Hello world!\\n -> no number
          door=open\\n -> payload.words
          Booting v1.2 at 9600 baud\\n -> sentence
          ERROR: sensor 3 not found\\n -> sentence
          T=21,5\\n -> payload.separator
          P=1,013.25\\n -> payload.separator
          21.521.6\\n -> no number
          21.\\n -> no number
          =21.5\\n -> key in it is missing
          1.5,"h":48}\\n -> cut short
          {"t":21.5,"h":4 -> cut short
          {"t":[1,2}\\n -> cut short
          {"t":[1,} -> cut short
          {"a":{"a":{"a":{"a":{"a":{"a":{"a":{"a":{"a":1}}}}}}}}} -> nests
          hex 0000ac4100004042 -> not text
          hex d6ffc7011d00 -> not text
          {"t":21,50,"h":48,20} -> a comma
          pos=12,40 vel=1,2\\n -> a comma
          10,20|30,40\\n -> a comma
          hex 0000 -> not text
          hex 0a00 -> not text
          hex 0035 -> not text
          hex 3500f312 -> not text
          hex 35e4 -> not text
          hex 7e007d3310010000000000000000fffe0000543d32310a90 -> AP is wrong
          """)
  void whatWouldBeAGuessGivesAHintInstead(String payload, String hint) {
    Sender sender = new Sender().sends(payload, ofSeconds(1));

    assertThat(sender.heard()).isEmpty();
    assertThat(sender.hints).singleElement().asString().contains(hint);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      value = {
        "TEMP,21.5\\nHUM,48\\nTEMP,21.6\\n -> field2=21.5 hum.field2=48 temp.field2=21.6",
        "21.5 C\\n48 %\\n21.6 C\\n -> field1=21.5 %.field1=48 c.field1=21.6",
        "Node 5\\nT,21,3105\\nT,22,3104\\n -> field2=5 field2=21 field3=3105 field2=22 field3=3104",
        "Sun,21.5\\nMon,21.6\\n -> field2=21.5 field2=21.6"
      })
  void twoQuantitiesNeverShareAChannel(String lines, String readings) {
    assertThat(new Sender().sends("\\n" + lines, ofSeconds(1)).heard()).isEqualTo(readings);
  }

  @Test
  void aPackedNumberThatHappensToBePrintableIsNoText() {
    assertThat(new Sender().sends("hex 1200 | hex 3500 | hex 3531", ofSeconds(10)).heard())
        .isEmpty();
  }

  @Test
  void keepsTheUnitThatFollowsANumber() {
    Sender sender = new Sender().sends("T: 21.4 *C, P=1013hPa, d=3furlongs, n=1\\n", ofSeconds(5));

    assertThat(sender.units)
        .containsOnly(
            entry("t", "°C"), entry("p", "hPa"), entry("d", "furlongs"), entry("n", null));
  }
}
