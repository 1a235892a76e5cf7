package io.dormouse.config.settings;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.schema.Setting;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The section {@code stock-nodes}. */
public record StockNodeSettings(
    @Setting(doc = "The only stock nodes to admit. Without it, all are admitted as they appear.")
        List<NodeId> allow,
    @Setting(doc = "How the nodes measure their battery.") @Nullable BatteryInput battery) {

  /** An analogue input that is wired to the battery. */
  public record BatteryInput(
      @Setting(
              doc = "The input that is wired to the battery.",
              choices = {"adc0", "adc1", "adc2", "adc3", "adc4", "adc5"})
          String input,
      @Setting(doc = "The battery voltage that one count stands for.", min = "0.000001", max = "1")
          double voltsPerCount) {}
}
