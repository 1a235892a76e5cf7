package io.dormouse.radio.mac;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.model.NodeId;
import java.util.HexFormat;
import java.util.Objects;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MacFrameTest {
  private static final HexFormat HEX = HexFormat.of();

  @Test
  void writesADataFrameFieldByField() {
    MacFrame frame =
        MacFrame.data(
            0x22, 0x1A2B, NodeId.parse("0013a20001020304"), NodeId.ofShort(1), new byte[] {0x55});

    assertThat(HEX.formatHex(frame.encode()))
        .isEqualTo(
            "619c" // data, ACK request, one PAN id; to an extended address from a short one
                + "22" // sequence
                + "2b1a" // PAN
                + "0403020100a21300" // destination
                + "0100" // source
                + "55");
  }

  @Test
  void asksNoAcknowledgementOfABroadcast() {
    NodeId all = NodeId.ofShort(MacFrame.BROADCAST);
    assertThat(MacFrame.data(1, 1, all, NodeId.COORDINATOR, new byte[0]).ackRequested()).isFalse();
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "2003 with both PANs,    0188 01 2b1a 0000 3412 020b 55,       0000, 0b02",
    "2006 with no recipient, 0190 01 2b1a 020b 55,                     , 0b02",
    "2015 short addresses,   41a8 01 2b1a 0000 020b 55,            0000, 0b02",
    "2015 with no sequence,  41a9 2b1a 0000 020b 55,               0000, 0b02",
    "2015 with no sender,    0128 01 2b1a 0000 55,                 0000,",
    "2015 with no addresses, 4120 01 2b1a 55,                          ,",
    "2015 extended, 01ec 01 2b1a 0100000000000000 0200000000000000 55, 0000000000000001, 0000000000000002"
  })
  void findsThePayloadBehindEveryKindOfHeader(String kind, String hex, String to, String from) {
    MacFrame frame = MacFrame.decode(HEX.parseHex(hex.replace(" ", "")));

    assertThat(frame.panId()).isEqualTo(0x1A2B);
    assertThat(Objects.toString(frame.destination(), null)).isEqualTo(to);
    assertThat(Objects.toString(frame.source(), null)).isEqualTo(from);
    assertThat(frame.payload()).containsExactly(0x55);
  }

  @ParameterizedTest
  @CsvSource({"6198012b1a00, ends inside", "6598012b1a0000020b, type 5", "6194012b1a00, reserved"})
  void saysWhatIsWrongWithAHeader(String hex, String cause) {
    assertThatThrownBy(() -> MacFrame.decode(HEX.parseHex(hex))).hasMessageContaining(cause);
  }

  @Property(seed = "3", tries = 200)
  void readsWhatItWrites(
      @ForAll @IntRange(max = 255) int sequence,
      @ForAll @IntRange(max = 0xFFFF) int shortAddress,
      @ForAll long extendedAddress,
      @ForAll boolean upward,
      @ForAll @Size(max = 95) byte[] payload) {
    NodeId a = NodeId.ofShort(shortAddress);
    NodeId b = NodeId.ofExtended(extendedAddress);
    MacFrame frame = MacFrame.data(sequence, shortAddress, upward ? a : b, upward ? b : a, payload);

    assertThat(MacFrame.decode(frame.encode())).usingRecursiveComparison().isEqualTo(frame);
  }
}
