package io.dormouse.analytics.energy;

import java.nio.ByteBuffer;

/**
 * Learns how one battery's voltage follows its temperature, from how both swing about their means
 * of the last hours. Discharge is too slow to show in such swings.
 */
final class TemperatureCompensation {
  private static final double SWING_DAYS = 0.25;
  private static final double MEMORY_DAYS = 30;

  /** In °C² × days. It holds the coefficient near zero until the temperature has really moved. */
  private static final double LEAST_EVIDENCE = 0.05;

  /** A larger swing is more likely a failing thermometer than weather. */
  private static final double MAX_SWING_CELSIUS = 20;

  private double recentVolts = Double.NaN;
  private double recentCelsius = Double.NaN;
  private double covariance;
  private double variance;

  void add(double elapsedDays, double volts, double celsius) {
    if (Double.isNaN(volts) || Double.isNaN(celsius)) {
      return;
    }
    if (Double.isNaN(recentVolts)) {
      recentVolts = volts;
      recentCelsius = celsius;
    }
    double voltsSwing = volts - recentVolts;
    double celsiusSwing = celsius - recentCelsius;
    if (Math.abs(celsiusSwing) <= MAX_SWING_CELSIUS) {
      double weight = Math.min(elapsedDays, SWING_DAYS / 4);
      double kept = 1 - weight / MEMORY_DAYS;
      covariance = kept * covariance + weight * voltsSwing * celsiusSwing;
      variance = kept * variance + weight * celsiusSwing * celsiusSwing;
    }
    double pull = -Math.expm1(-elapsedDays / SWING_DAYS);
    recentVolts += pull * voltsSwing;
    recentCelsius += pull * celsiusSwing;
  }

  double voltsPerDegree() {
    return covariance / (variance + LEAST_EVIDENCE);
  }

  /** What {@code volts}, measured at one temperature, would be at another. Either may be NaN. */
  double corrected(double volts, double fromCelsius, double toCelsius) {
    double warming = toCelsius - fromCelsius;
    return Double.isNaN(warming) ? volts : volts + voltsPerDegree() * warming;
  }

  /** A new battery keeps the coefficient, but not the old one's voltage. */
  void restart() {
    recentVolts = Double.NaN;
  }

  void writeTo(ByteBuffer out) {
    out.putFloat((float) covariance).putFloat((float) variance);
  }

  void readFrom(ByteBuffer in) {
    covariance = in.getFloat();
    variance = in.getFloat();
  }
}
