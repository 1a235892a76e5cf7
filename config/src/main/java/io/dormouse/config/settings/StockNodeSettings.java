package io.dormouse.config.settings;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The section {@code stock-nodes}. */
public record StockNodeSettings(
    @Setting(doc = "The only stock nodes to admit. Without it, all are admitted as they appear.")
        List<NodeId> allow,
    @Setting(
            doc =
                "How the nodes measure their battery. Without it, an XBee3's supply voltage is used.")
        @Nullable BatteryInput battery,
    @Setting(
            doc = "Turns an input's raw counts into its sensor's unit, by channel name.",
            pattern = "adc[0-6]|dio([0-9]|1[0-5])|supply",
            allowed = "a channel such as adc1 or dio2")
        Map<String, Scale> scale,
    @Setting(
            doc =
                "How long a sleeping node is awake in each cycle. Its duty cycle is wake-time / (wake-time + SP).",
            byDefault = "30ms",
            min = "1ms",
            max = "1h")
        Duration wakeTime,
    @Setting(
            doc =
                "The shortest sleep period to give a node. Most nodes sample at each wake, so this also caps their traffic.",
            byDefault = "100ms",
            min = "10ms",
            max = "4h")
        Duration shortestSleep,
    @Setting(
            doc =
                "The longest sleep period to give a node. An XBee3 coordinator allows 26 s at most.",
            byDefault = "26s",
            min = "10ms",
            max = "4h")
        Duration longestSleep,
    @Setting(
            label = "Weakest RSSI",
            doc = "A node's power is never lowered so far that it would be heard below this.",
            byDefault = "-82dBm",
            min = "-100dBm",
            max = "0dBm",
            unit = Unit.DBM)
        int weakestRssi,
    @Setting(
            doc =
                "How often a node's settings, supply voltage and counters are read. Each time keeps it awake for its ST.",
            byDefault = "1h",
            min = "10s",
            max = "720h")
        Duration checkEvery) {

  public StockNodeSettings {
    if (shortestSleep.compareTo(longestSleep) > 0) {
      throw new IllegalArgumentException("shortest-sleep: this is longer than longest-sleep");
    }
  }

  /** An analogue input that is wired to the battery. */
  public record BatteryInput(
      @Setting(
              doc = "The input that is wired to the battery.",
              choices = {"adc0", "adc1", "adc2", "adc3", "adc4", "adc5"})
          String input,
      @Setting(doc = "The battery voltage that one count stands for.", min = "0.000001", max = "1")
          double voltsPerCount) {}

  /** A straight line from counts to values. */
  public record Scale(
      @Setting(doc = "What one count adds to the value.", byDefault = "1") double perCount,
      @Setting(doc = "The value at a count of zero.", byDefault = "0") double offset) {}
}
