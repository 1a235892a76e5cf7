package io.dormouse.config.settings;

import io.dormouse.analytics.energy.BatteryType;
import io.dormouse.analytics.energy.Chemistry;
import io.dormouse.config.schema.Schema;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import org.jspecify.annotations.Nullable;

/** The section {@code battery}. Groups and nodes replace single keys, so each stands alone. */
public record BatterySettings(
    @Setting(
            doc =
                "The kind of cell, whose curve turns a voltage into a charge. Nodes with a gauge need none.",
            byDefault = "alkaline")
        Chemistry chemistry,
    @Setting(
            doc = "The cells in series. Left out, it is two alkaline cells or one lithium cell.",
            min = "1",
            max = "16")
        @Nullable Integer cells,
    @Setting(
            doc =
                "The voltage at which a node stops working. Left out, it is 1.05 V for each alkaline cell, 2.1 V for a coin cell and 3 V for Li-SOCl2.",
            unit = Unit.VOLTS,
            min = "0.5V",
            max = "60V")
        @Nullable Double cutoff,
    @Setting(
            doc = "The charge of a new battery, against which radio time is counted.",
            unit = Unit.MILLIAMP_HOURS,
            min = "1mAh",
            max = "1000Ah")
        @Nullable Double capacity,
    @Setting(
            doc =
                "The channel in which a stock node sends its battery's voltage. It replaces stock-nodes.battery.",
            pattern = StockProfile.CHANNEL,
            allowed = StockProfile.CHANNEL_IN_WORDS)
        @Nullable String input,
    @Setting(
            doc =
                "The voltage that one count of that channel stands for. Left out, its readings are in volts.",
            min = "0.000001",
            max = "1")
        @Nullable Double voltsPerCount,
    @Setting(
            doc =
                "For a node that sends its charge instead: the percentage that one count stands for.",
            min = "0.000001",
            max = "100")
        @Nullable Double percentPerCount) {

  static final BatterySettings DEFAULT = Schema.of(BatterySettings.class).parse("{}");

  public BatterySettings(
      Chemistry chemistry,
      @Nullable Integer cells,
      @Nullable Double cutoff,
      @Nullable Double capacity) {
    this(chemistry, cells, cutoff, capacity, null, null, null);
  }

  boolean hasFactor() {
    return voltsPerCount != null || percentPerCount != null;
  }

  public BatteryType toType() {
    int count = cells == null ? chemistry.usualCells() : cells;
    return new BatteryType(
        chemistry,
        count,
        cutoff == null ? count * chemistry.usualCutoffVolts() : cutoff,
        capacity == null ? null : count * chemistry.joules(capacity));
  }
}
