package io.dormouse.radio.internal.payload;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Text that is cut into frames, some of which are late or lost. */
class FragmentsTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
          T=21 | .5\\r\\n -> t=21.5
          2 | 1 | .5\\r | \\n -> field1=21.5
          17,2 | 1.5,48\\n18,2 | 1.6,49\\n -> field1=17 field2=21.5 field3=48 field1=18 field2=21.6 field3=49
          Te | mp= | - | 4.5\\n -> temp=-4.5
          T=21.5 | , | H=48 | \\r\\n -> t=21.5 h=48
          T=21.5\\xc2 | \\xb0C\\n -> t=21.5
          {"t":2 | 1.5,"a": | {"h":48}} -> t=21.5 a.h=48
          T=2 | 1.5 -> t=21.5
          T= | 21.5 | T= | 21.6 -> t=21.5 t=21.6
          21.5 | , | 48 -> field1=21.5 field2=48
          T=21.5 | T=21.6 | T=21.7 -> t=21.5 t=21.6 t=21.7
          T=21.5C | H=48% -> t=21.5 h=48
          21.5 | 21.6 -> field1=21.5 field1=21.6
          17 | 18 | 19 | 20 -> field1=17 field1=18 field1=19 field1=20
          17,21.5 | 18,-1.6 -> field1=17 field2=21.5 field1=18 field2=-1.6
          Ready\\r\\n | T=21.5 | T=21.6 -> t=21.5 t=21.6
          """)
  void isPutTogetherWhateverThePause(String frames, String readings) {
    for (int millis : List.of(0, 100, 400, 1500)) {
      Sender sender = new Sender().sends(frames, ofMillis(millis));

      assertThat(sender.heard()).as("%d ms: %s", millis, sender.hints).isEqualTo(readings);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
          T=20\\n | T=2 -> t=20
          T=20\\n | T=2 | T=22\\n -> t=20 t=22
          T=20\\n | 1.5\\n | T=22\\n -> t=20 t=22
          T=20\\n | .5\\n -> t=20
          Temp=20\\n | mp=21\\n | Temp=22\\n -> temp=20 temp=22
          1.5\\nT=22\\n -> t=22
          1.5\\n | T=22\\n -> t=22
          .5\\n | 22.5\\n -> field1=22.5
          1,20.5,40\\n | 0.6,41\\n | 3,20.7,42\\n -> field1=1 field2=20.5 field3=40 field1=3 field2=20.7 field3=42
          1,20.5,40\\n | 2,2 | 1\\n -> field1=1 field2=20.5 field3=40
          T=20,H=40\\n | T=2 | 0\\n -> t=20 h=40
          T=20,H=40\\n | T= | 41\\n -> t=20 h=40
          {"t":20,"h":40} | {"t":2 | {"t":22,"h":42} -> t=20 h=40 t=22 h=42
          {"t":20,"h":40} | {"t":21, | {"t":22,"h":42} -> t=20 h=40 t=22 h=42
          {"t":20,"h":40} | {"t":2 | 1} -> t=20 h=40
          {"t":20}\\n{"t":2 | 1\\n{"t":22}\\n{"t | \\n{"t":24}\\n -> t=20 t=22 t=24
          {"in":{"t":20}} | {"t":21}} -> in.t=20
          """)
  void whatALostFrameLeavesIsCountedAndNeverANumber(String frames, String readings) {
    for (int millis : List.of(0, 400, 1500)) {
      Sender sender = new Sender().sends(frames, ofMillis(millis));
      String heard = sender.heard();
      sender.reader.finish();

      assertThat(heard).as("%d ms", millis).isEqualTo(readings);
      assertThat(sender.hints).isNotEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
          20.5\\n | 2 | 22.5\\n | 23.5\\n -> field1=20.5 field1=23.5
          20,1\\n | 21,2 | 22,3\\n -> field1=20 field2=1 field1=22 field2=3
          20,1\\n | 21, | 2\\n -> field1=20 field2=1 field1=21 field2=2
          T=20\\n | T=21 | .5\\n -> t=20 t=21.5
          17 | 18 -> field1=17 field1=18
          1,21.5 | 2,40,7 -> field1=1 field2=21.5 field1=2 field2=40 field3=7
          17,21.5,48 | 17,21 -> field1=17 field2=21.5 field3=48
          """)
  void aLongPauseWithinANumberEndsIt(String frames, String readings) {
    assertThat(new Sender().sends(frames, ofSeconds(30)).heard()).isEqualTo(readings);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      value = {
        "T,21,3105 | H,48,7 -> field2=21 field3=3105 h.field2=48 h.field3=7",
        "21.5C | 22C | nan | 21.5C -> field1=21.5 field1=22 field1=21.5",
        "17,21.5; | 18,21; | 19,nan; -> field1=17 field2=21.5 field1=18 field2=21 field1=19",
        "21.5 | C | , | 48 -> field1=21.5 field2=48"
      })
  void aShortPauseEndsAMessageThatLooksWhole(String frames, String readings) {
    assertThat(new Sender().sends(frames, ofSeconds(1)).heard()).isEqualTo(readings);
  }

  @ParameterizedTest
  @ValueSource(strings = {"21.5, | 48.0, | 3.3,", "21.5 | ,48 | ,3.3", "21.5, | 48.0, | 3.3"})
  void valuesWithPausesBetweenThemAreOneMessageIfTheyStop(String frames) {
    Sender sender = new Sender();
    for (int i = 0; i < 6; i++) {
      sender.sends(frames, ofMillis(500)).time.advance(ofSeconds(10));
    }

    assertThat(sender.heard() + " ").isEqualTo("field1=21.5 field2=48 field3=3.3 ".repeat(6));
  }

  @Test
  void andAStreamIfTheyGoOn() {
    Sender sender = new Sender();
    for (int i = 0; i < 20; i++) {
      sender.sends("21.5,", ofSeconds(1));
    }

    assertThat(sender.heard() + " ").isEqualTo("field1=21.5 ".repeat(20));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      value = {
        "light=300\\n | light=300\\n | light=300\\n | light=300\\n | light=300\\n | t=21.5\\n -> t=21.5",
        "light=3 | 00\\n | t=21.5\\n -> t=21.5",
        "Temp=21.5\\n | Soil temp=9\\n -> temp=21.5",
        "Temp=21.5\\n | Soil temp=9\\n -> soil temp=9",
        "door=1,bat=3.1 | door=0 -> door=0",
        "T,21,3105\\n | T,21,3105\\n | B,3100\\n -> b.field2=3100"
      })
  void aKindOfLineThatLooksLikeAPartOfAnotherLosesNothing(String frames, String reading) {
    Sender sender = new Sender();
    for (int i = 0; i < 4; i++) {
      sender.sends(frames, ofSeconds(10));
    }

    assertThat(sender.readings).filteredOn(reading::equals).hasSize(4);
  }

  @Test
  void theLateRestOfALineIsNoLineOfItsOwn() {
    assertThat(new Sender().sends("T=2 | 1.5\\n", ofSeconds(3)).heard()).isEqualTo("t=21.5");
    assertThat(new Sender().sends("T=20\\n | H=4 | 8.5\\n", ofSeconds(3)).heard())
        .doesNotContain("8.5");
  }

  @Test
  void twoWholeNumbersAtOnceAreNeitherJoinedNorParted() {
    Sender sender = new Sender().sends("10 | 23", ofMillis(10));

    assertThat(sender.heard()).isEmpty();
    assertThat(sender.hints).allMatch(hint -> hint.contains("line feed")).isNotEmpty();
  }

  @Test
  void aHeldReadingKeepsTheTimeAtWhichItCame() {
    Sender sender = new Sender().sends("T=20 | T=21", ofSeconds(30));

    assertThat(sender.takenAt).containsExactly(ofSeconds(0), ofSeconds(30));
  }

  @Test
  void aLineWithItsEndIsNotHeldOnceTheSenderIsKnown() {
    Sender sender = new Sender().sends("T=20\\n | T=21\\n | T=22\\n", Duration.ZERO);

    assertThat(sender.readings).containsExactly("t=20", "t=21", "t=22");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "T=20\\n; T=21; t=21",
        "1,2,3\\n; 7,8\\n; field2=8",
        "T=20\\n; 21.5; field1=21.5",
        "T=20\\n; 21.5,; field1=21.5",
        "T=20\\n; T=20\\nH=48; h=48"
      })
  void followsASketchThatIsReplaced(String before, String after, String reading) {
    Sender sender = new Sender();
    for (int i = 0; i < 116; i++) {
      sender.sends(i < 100 ? before : after, ofSeconds(10));
    }

    assertThat(sender.readings).contains(reading);
  }

  @Test
  void aStopGivesWhatIsSurelyWholeAndNoMore() {
    Sender known =
        new Sender().sends("T=20 | T=21 | T=22", ofSeconds(10)).sends("T=23", Duration.ZERO);
    Sender unknown = new Sender().sends("T=2", Duration.ZERO);
    Sender ended = new Sender().sends("T=20\\n", Duration.ZERO);

    List.of(known, unknown, ended).forEach(sender -> sender.reader.finish());

    assertThat(known.readings).endsWith("t=23");
    assertThat(unknown.heard()).isEmpty();
    assertThat(ended.readings).containsExactly("t=20");
  }
}
