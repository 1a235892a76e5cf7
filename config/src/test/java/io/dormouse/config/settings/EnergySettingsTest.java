package io.dormouse.config.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.dormouse.analytics.alert.AlertKind;
import io.dormouse.analytics.alert.Level;
import io.dormouse.analytics.alert.Thresholds;
import io.dormouse.analytics.energy.BatteryType;
import io.dormouse.config.schema.Schema;
import org.junit.jupiter.api.Test;

class EnergySettingsTest {
  @Test
  void emptySectionsMeanTheDefaults() {
    assertThat(alerts("{}")).isEqualTo(Thresholds.DEFAULT);
    assertThat(battery("{}")).isEqualTo(BatteryType.DEFAULT);
  }

  @Test
  void aWarningInVoltsImpliesNoCriticalLevelInPercent() {
    Thresholds thresholds = alerts("{battery-low: 2.4V, mute: [sole-relay]}");

    assertThat(thresholds.batteryLow()).isEqualTo(new Level.Volts(2.4));
    assertThat(thresholds.batteryCritical()).isEqualTo(new Level.Charge(0));
    assertThat(thresholds.muted()).containsExactly(AlertKind.SOLE_RELAY);
  }

  @Test
  void aChemistryBringsItsCellsCutoffAndVoltage() {
    BatteryType type = battery("{chemistry: lithium-thionyl, capacity: 2400mAh}");

    assertThat(type.cells()).isEqualTo(1);
    assertThat(type.cutoffVolts()).isEqualTo(3.0);
    assertThat(type.capacityJoules()).isCloseTo(31_104, within(1.0));
  }

  private static Thresholds alerts(String yaml) {
    return Schema.of(AlertSettings.class).parse(yaml).toThresholds();
  }

  private static BatteryType battery(String yaml) {
    return Schema.of(BatterySettings.class).parse(yaml).toType();
  }
}
