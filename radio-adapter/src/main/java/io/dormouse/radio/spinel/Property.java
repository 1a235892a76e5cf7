package io.dormouse.radio.spinel;

import java.util.Arrays;
import java.util.Optional;

/** The properties of an RCP that the gateway reads or sets, by their names in Spinel. */
enum Property {
  LAST_STATUS(0),
  PROTOCOL_VERSION(1),
  NCP_VERSION(2),
  CAPS(5),
  HWADDR(8),
  PHY_ENABLED(32),
  PHY_CHAN(33),
  PHY_TX_POWER(37),
  MAC_15_4_LADDR(52),
  MAC_15_4_SADDR(53),
  MAC_15_4_PANID(54),
  MAC_RAW_STREAM_ENABLED(55),
  STREAM_DEBUG(112),
  STREAM_RAW(113),
  RCP_API_VERSION(176),
  RADIO_CAPS(4619),
  MAC_SRC_MATCH_ENABLED(4867),
  MAC_SRC_MATCH_SHORT_ADDRESSES(4868),
  MAC_SRC_MATCH_EXTENDED_ADDRESSES(4869);

  private final int code;

  Property(int code) {
    this.code = code;
  }

  static Optional<Property> of(int code) {
    return Arrays.stream(values()).filter(property -> property.code == code).findFirst();
  }

  static String nameOf(int code) {
    return of(code).map(Property::name).orElse("property " + code);
  }

  int code() {
    return code;
  }
}
