package io.dormouse.radio.probe;

import io.dormouse.config.settings.RadioSettings;
import io.dormouse.radio.link.SerialOptions;
import java.util.ArrayList;
import java.util.List;

/**
 * One way of talking to a port.
 *
 * @param patient whether to wait until a silent XBee has been tried in transparent mode
 */
public record Guess(RadioSettings.Type type, SerialOptions options, boolean patient) {
  private static final List<Integer> XBEE_RATES =
      List.of(9600, 115_200, 57_600, 38_400, 19_200, 230_400, 4800, 2400, 1200);
  private static final List<Integer> RCP_RATES = List.of(460_800, 115_200, 1_000_000, 921_600);
  private static final int COMMON_XBEE_RATES = 5;

  /** Every common setting, quick and likely ones first. */
  public static List<Guess> all() {
    return of(XBEE_RATES, RCP_RATES, XBEE_RATES.subList(0, COMMON_XBEE_RATES));
  }

  public static List<Guess> at(int baud) {
    return of(List.of(baud), List.of(baud), List.of(baud));
  }

  /** For a serial server, which has a baud rate and flow control of its own. */
  public static List<Guess> overTcp() {
    return at(9600).stream().filter(guess -> !guess.options().rtsCts()).toList();
  }

  private static List<Guess> of(List<Integer> xbee, List<Integer> rcp, List<Integer> transparent) {
    List<Guess> guesses = new ArrayList<>();
    xbee.forEach(
        baud -> guesses.add(new Guess(RadioSettings.Type.XBEE, SerialOptions.at(baud), false)));
    rcp.forEach(
        baud -> guesses.add(new Guess(RadioSettings.Type.SPINEL, SerialOptions.at(baud), false)));
    transparent.forEach(
        baud -> guesses.add(new Guess(RadioSettings.Type.XBEE, SerialOptions.at(baud), true)));
    rcp.forEach(
        baud ->
            guesses.add(
                new Guess(RadioSettings.Type.SPINEL, new SerialOptions(baud, true, true), false)));
    return guesses;
  }
}
