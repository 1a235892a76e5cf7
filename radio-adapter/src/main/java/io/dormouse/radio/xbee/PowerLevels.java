package io.dormouse.radio.xbee;

import java.util.List;
import java.util.Optional;

/** The transmit power of each PL value, by model. */
public final class PowerLevels {
  private static final List<Integer> S1 = List.of(-10, -6, -4, -2, 0);
  private static final List<Integer> S1_PRO = List.of(10, 12, 14, 16, 18);
  private static final List<Integer> S2C = List.of(-5, -1, 1, 3, 5);
  private static final List<Integer> XBEE3 = List.of(-5, -1, 2, 5, 8);
  private static final List<Integer> XBEE3_PRO = List.of(-5, 3, 8, 15, 19);

  private PowerLevels() {}

  /**
   * In dBm, ascending; empty for a model whose levels are not known.
   *
   * @param hardware the value of HV
   * @param peakDbm the value of PP at the highest level, which alone tells an XBee3-PRO from an
   *     XBee3
   */
  public static List<Integer> of(long hardware, Optional<Long> peakDbm) {
    return switch ((int) (hardware >> 8)) {
      case 0x17 -> S1;
      case 0x18 -> S1_PRO;
      case 0x22, 0x2E -> S2C;
      case 0x41, 0x42, 0x43 ->
          peakDbm
              .map(peak -> peak.byteValue() > XBEE3.get(4) ? XBEE3_PRO : XBEE3)
              .orElse(List.of());
      default -> List.of();
    };
  }

  /**
   * The levels that fit a module's operating power. At its lowest level an XBee3-PRO passes for an
   * XBee3, and so it does at its highest on channel 26, which caps it at 8 dBm.
   *
   * @param level the value of PL, from 0 to 4
   * @param operatingDbm the value of PP at that level
   */
  public static List<Integer> at(long hardware, int level, Optional<Long> operatingDbm) {
    return of(
        hardware,
        operatingDbm.map(
            dbm -> (long) (dbm.byteValue() > XBEE3.get(level) ? XBEE3_PRO : XBEE3).get(4)));
  }
}
