package io.dormouse.gateway.cli;

import io.dormouse.analytics.model.Battery;
import io.dormouse.config.settings.StockProfile;
import io.dormouse.radio.internal.payload.Measurement;
import io.dormouse.radio.internal.payload.PayloadReader;
import io.dormouse.radio.internal.payload.Value;
import io.dormouse.radio.time.VirtualScheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Reads one node's payloads as the gateway would, and adds what they give to their frames' fields.
 */
final class PayloadPreview implements PayloadReader.Listener {
  /** Long enough to tell two messages apart, and short enough to join the parts of one. */
  private static final Duration BETWEEN_FRAMES = Duration.ofMillis(300);

  private final StockProfile profile;
  private final VirtualScheduler time = new VirtualScheduler();
  private final PayloadReader reader;
  private final NavigableMap<Duration, Outcome> byArrival = new TreeMap<>();

  PayloadPreview(StockProfile profile) {
    this.profile = profile;
    reader = new PayloadReader(profile.payload(), time, this);
  }

  /** Takes a frame whose {@code data} is in hex. */
  void read(Map<String, Object> frame) {
    time.advance(BETWEEN_FRAMES);
    Outcome outcome = new Outcome(frame, new ArrayList<>());
    frame.put("readings", outcome.readings());
    byArrival.put(time.uptime(), outcome);
    reader.read(HexFormat.of().parseHex(String.valueOf(frame.get("data"))));
  }

  void finish() {
    time.advance(PayloadReader.LONGEST_WAIT);
    reader.finish();
  }

  @Override
  public void onValues(List<Value> values, Duration age) {
    Outcome outcome = outcomeAt(time.uptime().minus(age));
    for (Value value : values) {
      Measurement measurement = Measurement.of(value, profile);
      if (measurement == null) {
        outcome.frame().merge("skipped", 1, (before, one) -> (int) before + 1);
        continue;
      }
      Map<String, Object> reading = new LinkedHashMap<>();
      reading.put("channel", measurement.channel());
      reading.put("value", measurement.value());
      Optional.ofNullable(measurement.unit()).ifPresent(unit -> reading.put("unit", unit));
      outcome.readings().add(reading);
      Optional<Battery> battery = Optional.ofNullable(measurement.battery(profile));
      battery.map(Battery::volts).ifPresent(volts -> outcome.frame().put("battery_v", volts));
      battery
          .map(Battery::charge)
          .ifPresent(
              share -> outcome.frame().put("battery_percent", Measurement.tidy(100 * share)));
    }
  }

  @Override
  public void onUnreadable(String hint) {
    outcomeAt(time.uptime()).frame().put("hint", hint);
  }

  private Outcome outcomeAt(Duration uptime) {
    return byArrival.floorEntry(uptime).getValue();
  }

  private record Outcome(Map<String, Object> frame, List<Map<String, Object>> readings) {}
}
