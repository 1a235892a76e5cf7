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
                "How the nodes measure their battery. Without it, a module's supply voltage is used, if it tells it.")
        @Nullable BatteryInput battery,
    @Setting(
            doc = "Each channel's scale, unit and valid range, by its name.",
            pattern = StockProfile.CHANNEL,
            allowed = StockProfile.CHANNEL_IN_WORDS)
        Map<String, Scale> scale,
    @Setting(
            doc =
                "The least that a sleeping node is awake in each cycle. One that stays awake for its ST is recognised.",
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
        Duration checkEvery,
    @Setting(doc = "How the data that the nodes' own programs send becomes readings.")
        PayloadSettings payload,
    @Setting(
            doc =
                "Whether a quiet node is overdue. With auto, each node's settings and frames decide.",
            byDefault = "auto")
        Speaks speaks,
    @Setting(
            doc =
                "The most channels that one node's payloads may bring, beyond those that the settings name.",
            byDefault = "64",
            min = "1",
            max = "1024")
        int maxChannels,
    @Setting(label = "DigiMesh", doc = "A DigiMesh network in synchronous sleep.")
        MeshSettings mesh) {

  public StockNodeSettings {
    if (shortestSleep.compareTo(longestSleep) > 0) {
      throw new IllegalArgumentException("shortest-sleep: this is longer than longest-sleep");
    }
  }

  public StockNodeSettings(
      List<NodeId> allow,
      @Nullable BatteryInput battery,
      Map<String, Scale> scale,
      Duration wakeTime,
      Duration shortestSleep,
      Duration longestSleep,
      int weakestRssi,
      Duration checkEvery) {
    this(
        allow,
        battery,
        scale,
        wakeTime,
        shortestSleep,
        longestSleep,
        weakestRssi,
        checkEvery,
        PayloadSettings.DEFAULT,
        Speaks.AUTO,
        64,
        MeshSettings.DEFAULT);
  }

  /** When a node sends. */
  public enum Speaks {
    AUTO,
    REGULARLY,
    ON_EVENTS
  }

  /** The channel that tells how the battery is. */
  public record BatteryInput(
      @Setting(
              doc = "The channel: an input such as adc0, or a value in a payload.",
              pattern = StockProfile.CHANNEL,
              allowed = StockProfile.CHANNEL_IN_WORDS)
          String input,
      @Setting(
              doc =
                  "The voltage that one count stands for, as the node sends it. With 1, the channel's readings are in volts.",
              byDefault = "1",
              min = "0.000001",
              max = "1")
          double voltsPerCount,
      @Setting(
              doc =
                  "For a node that sends its charge instead: the percentage that one count stands for.",
              min = "0.000001",
              max = "100")
          @Nullable Double percentPerCount) {

    public BatteryInput(String input, double voltsPerCount) {
      this(input, voltsPerCount, null);
    }
  }

  /** A straight line from counts to values, and the values that a working sensor gives. */
  public record Scale(
      @Setting(doc = "What one count adds to the value.", byDefault = "1") double perCount,
      @Setting(doc = "The value at a count of zero.", byDefault = "0") double offset,
      @Setting(
              doc = "The value's unit, such as °C.",
              pattern = StockProfile.UNIT,
              allowed = StockProfile.UNIT_IN_WORDS)
          @Nullable String unit,
      @Setting(doc = "The lowest valid value, once scaled. One below it is counted and skipped.")
          @Nullable Double min,
      @Setting(doc = "The highest valid value, once scaled.") @Nullable Double max) {

    public Scale {
      checkRange(min, max);
    }

    public Scale(double perCount, double offset) {
      this(perCount, offset, null, null, null);
    }

    static void checkRange(@Nullable Double min, @Nullable Double max) {
      if (min != null && max != null && min > max) {
        throw new IllegalArgumentException("min: this is above max");
      }
    }
  }
}
