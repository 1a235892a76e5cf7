package io.dormouse.radio.probe;

import io.dormouse.analytics.model.StockTraits;
import io.dormouse.radio.xbee.Identity;

/** What a radio's firmware is, and what Dormouse can do with it, in words for an operator. */
final class FirmwareSupport {
  static final String RCP =
      "OpenThread RCP. Dormouse hears and tunes nodes that run its agent. Stock XBee nodes need an XBee as their coordinator.";

  private static final String HEARS = "Dormouse hears the nodes' samples and payloads";

  private FirmwareSupport() {}

  static String of(Identity xbee) {
    if (xbee.firmware().isEmpty() && xbee.protocol() == StockTraits.Protocol.IEEE_802_15_4) {
      return "not known. "
          + HEARS
          + ", and takes the network to be 802.15.4; watch one node before tuning the rest.";
    }
    return xbee.protocol()
        + ". "
        + HEARS
        + switch (xbee.protocol()) {
          case IEEE_802_15_4 ->
              ", and tunes their sleep, backoff and power. It also serves nodes that run its agent."
                  + (xbee.holdTime().isZero()
                      ? " To reach nodes that sleep, this module needs CE=1, and SP as on the nodes."
                      : "");
          case SYNCHRONOUS_DIGIMESH ->
              ", and sets the network's sleep cycle, its sleep coordinator and each node's power.";
          case DIGIMESH ->
              ", and changes nothing. It tunes DigiMesh only in synchronous sleep, with SM=7 on this module.";
          case ZIGBEE -> ", and never changes a setting.";
        };
  }
}
