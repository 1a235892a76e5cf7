package io.dormouse.radio.xbee;

import java.util.LinkedHashMap;
import java.util.Map;

/** What one of Digi's 1-Wire sensor adapters sends. */
public final class SensorRead {
  private static final int BYTES = 11;
  private static final int ABSENT = 0xFFFF;
  private static final int WATER = 0x60;
  private static final int INPUTS = 4;
  private static final int SIGN = 0x800;
  private static final int STEPS_PER_DEGREE = 16;
  private static final int COLDEST_STEPS = 55 * STEPS_PER_DEGREE;

  private SensorRead() {}

  /**
   * The raw inputs, the temperature in °C, and whether there is water, by channel.
   *
   * @param frame the {@link Indicator#content}
   * @throws IllegalArgumentException if the frame has the wrong length
   */
  public static Map<String, Double> of(XBeeFrame frame) {
    byte[] data = frame.data();
    if (data.length != BYTES) {
      throw new IllegalArgumentException(
          "a sensor frame holds %d bytes, not %d".formatted(data.length, BYTES));
    }
    Map<String, Double> values = new LinkedHashMap<>();
    for (int input = 0; input < INPUTS; input++) {
      long count = XBeeFrame.number(data, 1 + 2 * input, 2);
      if (count != ABSENT) {
        values.put("adc" + input, (double) count);
      }
    }
    int temperature = (int) XBeeFrame.number(data, 1 + 2 * INPUTS, 2);
    if (temperature != ABSENT) {
      values.put("temperature", steps(temperature) / (double) STEPS_PER_DEGREE);
    }
    values.put("water", (data[0] & WATER) == WATER ? 1.0 : 0.0);
    return values;
  }

  /**
   * Digi's guide gives frost as a sign and a magnitude, and the thermometer itself as two's
   * complement. Within the thermometer's range the two never meet, so both are read.
   */
  private static int steps(int word) {
    int low = word & (SIGN - 1);
    if (word < SIGN) {
      return word;
    }
    return low <= COLDEST_STEPS ? -low : low - SIGN;
  }
}
