package io.dormouse.analytics.energy;

import io.dormouse.analytics.energy.DischargeCurve.Column;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What is remembered of the battery that is now in one node: about a kilobyte at most. */
public final class BatteryHistory {
  private static final byte FORMAT = 1;
  private static final int MAX_BYTES = 768;

  /** Rises that neither noise nor weather explain, and so mean a new battery. */
  private static final double NEW_BATTERY_VOLTS_RATIO = 1.06;

  private static final double NEW_BATTERY_GAUGE_RISE = 0.15;

  private static final double NEW_LOAD_CHANGE = 0.05;

  private final Despiker voltsFilter = new Despiker();
  private final Despiker gaugeFilter = new Despiker();
  private final TemperatureCompensation compensation = new TemperatureCompensation();
  private DischargeCurve curve = new DischargeCurve();
  private Instant since;
  private Instant latest;
  private double volts = Double.NaN;
  private double celsius = Double.NaN;
  private double gauge = Double.NaN;
  private double capacityJoules = Double.NaN;
  private double radioWatts = Double.NaN;
  private double spentJoules;

  /** The load when it was last news. */
  private double toldWatts = Double.NaN;

  // The filters answer for the previous sample, so its temperature waits here for them.
  private double waitingCelsius = Double.NaN;

  // From the discharge curve, and renewed with each of its points.
  private double usualCelsius = Double.NaN;
  private double pastVolts = Double.NaN;

  public BatteryHistory(Instant since) {
    this.since = since;
    this.latest = since;
  }

  /** Takes samples in order of time, and says whether enough is new to forecast again. */
  public boolean add(BatterySample sample) {
    double elapsedDays = FractionalDays.between(latest, sample.time());
    if (elapsedDays < -1) {
      // The clock was far ahead, so nothing that it stamped can be trusted.
      restart(sample.time());
      elapsedDays = 0;
    }
    elapsedDays = Math.max(0, elapsedDays);
    double nextVolts = voltsFilter.next(sample.volts());
    double nextGauge = gaugeFilter.next(sample.gauge());
    boolean replaced = isNewBattery(nextVolts, nextGauge);
    if (replaced) {
      restart(latest);
    }
    boolean news =
        (Double.isNaN(volts) && !Double.isNaN(nextVolts))
            || (Double.isNaN(gauge) && !Double.isNaN(nextGauge));
    if (!Double.isNaN(nextVolts)) {
      volts = nextVolts;
      celsius = waitingCelsius;
      waitingCelsius = sample.celsius();
      compensation.add(elapsedDays, volts, celsius);
    }
    gauge = Double.isNaN(nextGauge) ? gauge : nextGauge;
    boolean completed = curve.add(ageDays(), nextVolts, celsius, nextGauge, spentJoules);
    if (completed) {
      summarise();
    }
    account(sample, elapsedDays);
    latest = sample.time().isAfter(latest) ? sample.time() : latest;
    boolean retuned = radioWatts > 0 && !(Math.abs(radioWatts / toldWatts - 1) < NEW_LOAD_CHANGE);
    if (retuned) {
      toldWatts = radioWatts;
    }
    return replaced || news || completed || retuned;
  }

  /** Moves the whole history along the calendar, after the clock that stamped it has jumped. */
  public void shift(Duration jump) {
    since = since.plus(jump);
    latest = latest.plus(jump);
  }

  /** When this battery was first seen. */
  public Instant since() {
    return since;
  }

  /** The time of the latest sample. */
  public Instant latest() {
    return latest;
  }

  /** The share that is left, from 0 to 1; null if unknown. */
  public @Nullable Double charge(BatteryType type) {
    double charge = gauge;
    if (Double.isNaN(charge)) {
      double steadyVolts = steadyVolts();
      charge = type.chargeAt(steadyVolts);
      if (Double.isNaN(steadyVolts) || type.onPlateau(steadyVolts)) {
        // Counting assumes a battery that was new when first seen.
        double counted = spentJoules > 0 ? 1 - spentJoules / capacityJoules(type) : Double.NaN;
        charge = Math.max(counted, Double.isNaN(steadyVolts) ? 0 : charge);
      }
    }
    return Double.isNaN(charge) ? null : charge;
  }

  public Forecast forecast(BatteryType type) {
    return new Forecaster(this, type).forecast();
  }

  /** How many times faster than before the battery is surely draining now; 1 if it is not. */
  public double drainRatio() {
    return DrainRatio.ratio(this);
  }

  public byte[] toBytes() {
    ByteBuffer out = ByteBuffer.allocate(MAX_BYTES);
    out.put(FORMAT).putLong(since.toEpochMilli()).putLong(latest.toEpochMilli());
    out.putDouble(volts).putDouble(celsius).putDouble(gauge);
    out.putDouble(capacityJoules).putDouble(radioWatts).putDouble(spentJoules);
    compensation.writeTo(out);
    curve.writeTo(out);
    return Arrays.copyOf(out.array(), out.position());
  }

  /** Reads what {@link #toBytes} wrote, or throws an {@link IllegalArgumentException}. */
  public static BatteryHistory fromBytes(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    try {
      if (in.get() != FORMAT) {
        throw new IllegalArgumentException("it has format " + bytes[0] + ", not " + FORMAT);
      }
      BatteryHistory history = new BatteryHistory(Instant.ofEpochMilli(in.getLong()));
      history.latest = Instant.ofEpochMilli(in.getLong());
      history.volts = history.voltsFilter.next(in.getDouble());
      history.celsius = in.getDouble();
      history.waitingCelsius = history.celsius;
      history.gauge = history.gaugeFilter.next(in.getDouble());
      history.capacityJoules = in.getDouble();
      history.radioWatts = in.getDouble();
      history.spentJoules = in.getDouble();
      history.compensation.readFrom(in);
      history.curve.readFrom(in);
      history.summarise();
      return history;
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("it is cut short", e);
    }
  }

  double ageDays() {
    return FractionalDays.between(since, latest);
  }

  double[] column(Column column) {
    return curve.column(column);
  }

  /** The latest voltage, as it would be at the usual temperature. */
  double steadyVolts() {
    return compensation.corrected(volts, celsius, usualCelsius);
  }

  /** The discharge curve's voltages, as they would have been at the usual temperature. */
  double[] steadyVoltsColumn() {
    double[] steady = curve.column(Column.VOLTS);
    double[] temperatures = curve.column(Column.CELSIUS);
    Arrays.setAll(steady, i -> compensation.corrected(steady[i], temperatures[i], usualCelsius));
    return steady;
  }

  double voltsPerDegree() {
    return compensation.voltsPerDegree();
  }

  boolean hasThermometer() {
    return !Double.isNaN(celsius);
  }

  double gauge() {
    return gauge;
  }

  double radioWatts() {
    return radioWatts;
  }

  double spentJoules() {
    return spentJoules;
  }

  double capacityJoules(BatteryType type) {
    Double stated = type.capacityJoules();
    return Double.isNaN(capacityJoules) && stated != null ? stated : capacityJoules;
  }

  private boolean isNewBattery(double nextVolts, double nextGauge) {
    if (!Double.isNaN(nextGauge)) {
      return nextGauge - gauge >= NEW_BATTERY_GAUGE_RISE;
    }
    // Against the past as well, or the end of a short sag would pass for a new battery.
    double before = Double.isNaN(pastVolts) ? steadyVolts() : Math.max(pastVolts, steadyVolts());
    return compensation.corrected(nextVolts, waitingCelsius, usualCelsius)
        >= before * NEW_BATTERY_VOLTS_RATIO;
  }

  private void restart(Instant time) {
    curve = new DischargeCurve();
    compensation.restart();
    since = time;
    latest = time;
    spentJoules = 0;
    pastVolts = Double.NaN;
  }

  private void summarise() {
    usualCelsius = LevelSeries.median(curve.column(Column.CELSIUS));
    double[] steady = steadyVoltsColumn();
    pastVolts =
        LevelSeries.median(
            Arrays.copyOfRange(steady, Math.max(0, steady.length - 4), steady.length));
  }

  private void account(BatterySample sample, double elapsedDays) {
    if (sample.capacityJoules() > 0) {
      capacityJoules = sample.capacityJoules();
    }
    // A battery's first report tells of the boot, through which the radio listened without a break.
    if (sample.radioWatts() > 0 && ageDays() + elapsedDays > 0) {
      // The present load is the mean of the last day, or of the last eighth of a short history.
      double memoryDays = Math.min(1, ageDays() / 8);
      double pull = elapsedDays >= memoryDays ? 1 : elapsedDays / memoryDays;
      radioWatts =
          Double.isNaN(radioWatts)
              ? sample.radioWatts()
              : radioWatts + pull * (sample.radioWatts() - radioWatts);
    }
    // Lost reports and gaps are charged at the last known power.
    double watts = sample.radioWatts() > 0 ? sample.radioWatts() : radioWatts;
    if (watts > 0) {
      spentJoules += watts * elapsedDays * FractionalDays.SECONDS;
    }
  }
}
