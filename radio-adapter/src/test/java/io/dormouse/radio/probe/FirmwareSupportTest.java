package io.dormouse.radio.probe;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.radio.xbee.Identity;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FirmwareSupportTest {
  @ParameterizedTest
  @CsvSource({
    "0x1744, 0x10EF, 0, 802.15.4., tunes their sleep",
    "0x1744, 0x8073, 0, DigiMesh., changes nothing",
    "0x1944, 0x21A7, 0, Zigbee., never changes",
    "0x2E46, 0x2003, 0, 802.15.4., needs CE=1",
    "0x2E46, 0x9002, 0, DigiMesh., SM=7",
    "0x2E46, 0x4061, 0, Zigbee., never changes",
    "0x4247, 0x200D, 0, 802.15.4., tunes their sleep",
    "0x4247, 0x300B, 7, DigiMesh in synchronous sleep., sleep coordinator",
    "0x4247, 0x100D, 0, Zigbee., never changes",
    "0x2345, 0x8075, 0, not known., watch one node"
  })
  void namesTheFirmwareAndWhatCanBeDoneWithIt(
      long hv, long vr, long sm, String name, String ability) {
    assertThat(FirmwareSupport.of(new Identity(Map.of("HV", hv, "VR", vr, "SM", sm))))
        .startsWith(name)
        .contains(ability);
  }
}
