package io.dormouse.analytics.energy;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** When a battery will run out, or why that cannot be told. */
public sealed interface Forecast {
  /** The form that JSON holds, with days counted from {@code now}. */
  Map<String, Object> toPlain(Instant now);

  /**
   * The days left after {@code from}. The truth should lie between the low and the high figure in
   * four cases of five.
   */
  record Estimate(Instant from, double days, double daysLow, double daysHigh, Basis basis)
      implements Forecast {

    public Instant emptyAt() {
      return after(days);
    }

    /** The early end of the range: the date to plan a visit by. */
    public Instant changeBy() {
      return after(daysLow);
    }

    /** The same dates, counted from another moment. */
    public Estimate countedFrom(Instant now) {
      double passed = FractionalDays.between(from, now);
      return new Estimate(
          now,
          Math.max(0, days - passed),
          Math.max(0, daysLow - passed),
          Math.max(0, daysHigh - passed),
          basis);
    }

    @Override
    public Map<String, Object> toPlain(Instant now) {
      Estimate left = countedFrom(now);
      Map<String, Object> plain = new LinkedHashMap<>();
      plain.put("days_left", rounded(left.days));
      plain.put("days_left_low", rounded(left.daysLow));
      plain.put("days_left_high", rounded(left.daysHigh));
      plain.put("empty_at", emptyAt().toString());
      plain.put("change_by", changeBy().toString());
      plain.put("basis", basis.name().toLowerCase(Locale.ROOT));
      return plain;
    }

    private Instant after(double span) {
      return Instant.ofEpochSecond(
          from.getEpochSecond() + Math.round(span * FractionalDays.SECONDS));
    }

    private static double rounded(double days) {
      return Math.round(days * 1000) / 1000.0;
    }
  }

  /** No forecast, for a reason that an operator can read. */
  record Unknown(String reason) implements Forecast {
    public static final Unknown NO_DATA = new Unknown("no battery readings");

    @Override
    public Map<String, Object> toPlain(Instant now) {
      return Map.of("reason", reason);
    }
  }

  /** What an estimate rests on. */
  enum Basis {
    /** The fall of the node's own gauge. */
    GAUGE,
    /** The fall of its voltage. */
    VOLTAGE,
    /** The charge that is left, divided by the radio's power. */
    ACCOUNTING
  }
}
