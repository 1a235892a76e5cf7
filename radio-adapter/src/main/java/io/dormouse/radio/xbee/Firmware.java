package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.StockTraits.Protocol;
import java.util.Optional;

/** What a module is, by its HV and VR. */
public record Firmware(String model, Protocol protocol) {
  private static final String S2 = "XBee S2";

  /** Empty for a model that we do not know, or one whose protocol only VR can tell. */
  public static Optional<Firmware> of(long hardware, Optional<Long> version) {
    long family = hardware >> 8;
    if (family == 0x19 || family == 0x1A || family == 0x1E) {
      return Optional.of(new Firmware(S2, Protocol.ZIGBEE));
    }
    return Generation.ofHardware(hardware)
        .flatMap(
            model -> version.map(vr -> new Firmware(model.toString(), protocol(model, vr >> 12))));
  }

  /** What one count of its supply voltage stands for, in samples and in %V. */
  public double supplyMillivoltsPerCount() {
    return model.equals(S2) ? 1200.0 / 1024 : 1;
  }

  private static Protocol protocol(Generation model, long firstDigit) {
    if (model == Generation.S1) {
      return firstDigit == 8 ? Protocol.DIGIMESH : Protocol.IEEE_802_15_4;
    }
    if (firstDigit == (model == Generation.S2C ? 9 : 3)) {
      return Protocol.DIGIMESH;
    }
    return firstDigit == 2 ? Protocol.IEEE_802_15_4 : Protocol.ZIGBEE;
  }
}
