package io.dormouse.analytics.energy;

/**
 * Where one node's battery is heading.
 *
 * @param drainRatio how many times faster than before it is draining; 1 if it is not
 */
public record Outlook(Forecast forecast, double drainRatio) {
  public static final Outlook UNKNOWN = new Outlook(Forecast.Unknown.NO_DATA, 1);
}
