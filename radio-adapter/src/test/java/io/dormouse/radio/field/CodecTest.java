package io.dormouse.radio.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CodecTest {
  @Property(tries = 500, seed = "1")
  void numbersOfEverySizeRoundTrip(@ForAll int signed, @ForAll long address) {
    NodeId extended = NodeId.ofExtended(address);
    NodeId brief = NodeId.ofShort(signed & 0xFFFF);
    long unsigned = Integer.toUnsignedLong(signed);
    WireWriter out = new WireWriter().signed(signed).number(unsigned);
    WireReader in = new WireReader(out.address(extended).address(brief).toBytes());

    assertThat(List.of(in.signed(), in.number(), in.address(), in.address()))
        .isEqualTo(List.of(signed, unsigned, extended, brief));
    assertThat(in.hasMore()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "80", "8000", "ffffffff10", "808080808001"})
  void aNumberThatIsCutPaddedOrTooLargeIsMalformed(String hex) {
    assertThatThrownBy(() -> new WireReader(HexFormat.of().parseHex(hex)).number())
        .isInstanceOf(MalformedException.class);
  }

  @Property(tries = 300, seed = "1")
  void settingsRoundTripThroughPartsInAnyOrder(@ForAll long seed) {
    Any any = new Any(seed);
    VersionedSettings statement = any.statement();
    MessagePacker packer = new MessagePacker(16 + any.random.nextInt(60));
    packer.add(FieldType.COMMAND, statement.toDocument());
    List<Document.Part> parts = new ArrayList<>();
    for (byte[] message : packer.finish()) {
      for (WireReader in = new WireReader(message); in.hasMore(); ) {
        parts.add(new Document.Part(in.field().value()));
      }
    }
    Collections.shuffle(parts, any.random);
    Document.Assembly assembly = new Document.Assembly();

    assertThat(
            parts.stream()
                .flatMap(part -> assembly.add(part).stream())
                .map(document -> VersionedSettings.read(document.reader())))
        .containsExactly(statement);
  }

  @Property(tries = 300, seed = "1")
  void capabilitiesRoundTrip(@ForAll long seed) {
    Capabilities capabilities = new Any(seed).capabilities();

    assertThat(CapabilitiesCodec.read(CapabilitiesCodec.toDocument(capabilities).reader()))
        .isEqualTo(capabilities);
  }

  @Property(tries = 300, seed = "1")
  void reportsRoundTrip(@ForAll long seed) {
    Report report = new Any(seed).report();
    Document neighbourhood =
        new Neighbourhood(report.schedules(), report.neighbours()).toDocument();
    byte[] bytes = new ReportField(report, 1, 2).encode(255).toBytes();

    assertThat(
            ReportField.read(new WireReader(bytes), report.parent(), null)
                .with(Neighbourhood.read(neighbourhood.reader())))
        .isEqualTo(report);
    assertThat(neighbourhood.size()).isLessThanOrEqualTo(Document.MAX_BYTES);
  }

  @Property(tries = 300, seed = "1")
  void aReportFitsBesideTheLongestHeader(@ForAll long seed) {
    int room = Frame.ROOM - 2 * 9 - 2 * 5;

    assertThat(new ReportField(new Any(seed).report(), 1, 2).encode(room).fieldSize())
        .isLessThanOrEqualTo(room);
  }

  @Property(tries = 300, seed = "1")
  void readingsRoundTrip(@ForAll long seed) {
    ReadingField sample = new Any(seed).sample();

    assertThat(ReadingField.read(new WireReader(sample.encode().toBytes()))).isEqualTo(sample);
  }

  @Test
  void everyKnobHasItsOwnFieldType() {
    assertThat(KnobCodec.ALL.stream().map(KnobCodec::type))
        .isEqualTo(IntStream.range(0, Knob.ALL.size()).boxed().toList());
    assertThat(KnobCodec.knobs(-1)).isEqualTo(Set.copyOf(Knob.ALL));
  }

  @Test
  void aLaterRevisionsFieldsKnobsAndTrailingBytesAreSkipped() {
    ReadingField sample =
        new ReadingField(3, Duration.ZERO, false, List.of(new Reading.Value("rh", 40)));
    WireWriter novelty = new WireWriter().fixed(-1, 8);
    WireWriter message = new WireWriter().number(84).number(0).number(1).number(0);
    message.field(12, novelty).field(FieldType.READING, sample.encode().u8(99));
    WireWriter settings = new WireWriter().number(5).number(1 << 30).field(30, novelty);
    settings.field(8, new WireWriter().number(4));

    assertThat(Message.read(new WireReader(message.toBytes()), null).items())
        .containsExactly(sample);
    assertThat(VersionedSettings.read(new WireReader(settings.toBytes())))
        .isEqualTo(new VersionedSettings(5, NodeSettings.of(Knob.BURST, 4), Set.of()));
  }

  @Test
  void aValueThatNoNodeCouldTakeCountsAsRefused() {
    WireWriter settings = new WireWriter().number(5).number(0);
    settings.field(0, new WireWriter().number(0)).field(8, new WireWriter().number(65));
    settings.field(1, new WireWriter().number(7).u8(1));

    assertThat(VersionedSettings.read(new WireReader(settings.toBytes())))
        .isEqualTo(
            new VersionedSettings(
                5, NodeSettings.NONE, Set.of(Knob.DUTY, Knob.BURST, Knob.DATA_WINDOW)));
  }
}
