package io.dormouse.radio.internal.payload;

import io.dormouse.config.schema.Schema;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.config.settings.StockProfile;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.testbed.PayloadCases;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One node's payloads in virtual time, and what they give, as "channel=value". */
final class Sender implements PayloadReader.Listener {
  final List<String> readings = new ArrayList<>();
  final List<String> hints = new ArrayList<>();
  final List<Duration> takenAt = new ArrayList<>();
  final Map<String, String> units = new HashMap<>();
  final VirtualScheduler time = new VirtualScheduler();
  final PayloadReader reader;
  int skipped;

  private final StockProfile profile;

  Sender() {
    this(profile("{}"));
  }

  Sender(StockProfile profile) {
    this.profile = profile;
    reader = new PayloadReader(profile.payload(), time, this);
  }

  static StockProfile profile(String payloadSection) {
    return StockProfile.of(Schema.of(StockNodeSettings.class).parse("payload: " + payloadSection));
  }

  /** Sends each payload and then pauses; " | " parts them. */
  Sender sends(String payloads, Duration pause) {
    for (byte[] payload : PayloadCases.frames(payloads)) {
      send(payload, pause);
    }
    return this;
  }

  void send(byte[] payload, Duration pause) {
    reader.read(payload);
    time.advance(pause);
  }

  /** All the readings, once those that were held have come. */
  String heard() {
    time.advance(Duration.ofMinutes(1));
    return String.join(" ", readings);
  }

  static String show(String channel, double value) {
    return channel + "=" + BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  @Override
  public void onValues(List<Value> values, Duration age) {
    takenAt.add(time.uptime().minus(age));
    for (Value value : values) {
      Measurement measurement = Measurement.of(value, profile);
      if (measurement == null) {
        skipped++;
      } else {
        readings.add(show(measurement.channel(), measurement.value()));
        units.put(measurement.channel(), measurement.unit());
      }
    }
  }

  @Override
  public void onUnreadable(String hint) {
    hints.add(hint);
  }
}
