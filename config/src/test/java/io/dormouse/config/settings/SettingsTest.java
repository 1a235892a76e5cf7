package io.dormouse.config.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Targets;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class SettingsTest {
  private static final String RADIO = "radios: [{type: xbee, port: /dev/ttyUSB0}]\n";
  private static final String SITE =
      """
      gateway: {id: plant-1}
      data-dir: ./data
      radios:
        - type: xbee
          port: /dev/ttyUSB0
          baud: 9600
      influx: {url: "http://127.0.0.1:8086", database: dormouse}
      mqtt: {url: "tcp://127.0.0.1:1883", commands: false}
      control: {policy: uddc, mode: observe}
      stock-nodes:
        battery: {input: adc0, volts-per-count: 0.004}
      alerts: {battery-low: 2.4V}
      groups:
        roof: {members: [0010, 1e10], targets: {latency-p95: 5s}, pin: {duty_percent: 5 %}}
      nodes:
        0010: {name: Boiler, targets: {delivery: 90%}, pin: {parent: 0002, burst: 4}}
      """;

  @Test
  void everythingButTheRadiosHasADefault() {
    Settings settings = Settings.parse(RADIO);

    assertThat(settings.targets().toTargets()).isEqualTo(Targets.DEFAULT);
    assertThat(settings.influx()).isNull();
    assertThatThrownBy(() -> Settings.parse("")).hasMessageContaining("radios: this is missing");
  }

  @Test
  void realRadiosObserveAndSimulatedOnesApply() {
    assertThat(Settings.parse(RADIO).mode()).isEqualTo(ControlSettings.Mode.OBSERVE);
    assertThat(Settings.parse("radios: [{type: simulated}]").mode())
        .isEqualTo(ControlSettings.Mode.APPLY);
    assertThat(Settings.parse("radios: [{type: simulated}, {type: xbee, port: COM3}]").mode())
        .isEqualTo(ControlSettings.Mode.OBSERVE);
  }

  @Test
  void nodeIdsThatLookLikeNumbersStayAsTyped() {
    assertThat(Settings.parse(SITE).groups().get("roof").members())
        .containsExactly(NodeId.ofShort(0x0010), NodeId.ofShort(0x1e10));
  }

  @Test
  void aNodesValuesLieOverItsGroupsAndTheSites() {
    Settings settings = Settings.parse(SITE);
    NodeId boiler = NodeId.ofShort(0x10);

    NodeProfile profile = settings.profileOf(boiler, settings.groupOf(boiler).orElseThrow());

    assertThat(profile.targets().toTargets())
        .isEqualTo(new Targets(Duration.ofSeconds(5), 0.9, null));
    assertThat(profile.alerts()).isEqualTo(settings.alerts());
    assertThat(profile.pin())
        .isEqualTo(
            NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(5))
                .with(Knob.PARENT, NodeId.ofShort(2))
                .with(Knob.BURST, 4));
  }

  @Test
  void aChangeLeavesTheOtherSectionsEqual() {
    Settings before = Settings.parse(SITE);
    Settings after = Settings.parse(SITE.replace("2.4V", "2.5V"));

    assertThat(after.alerts()).isNotEqualTo(before.alerts());
    assertThat(after.radios()).isEqualTo(before.radios());
    assertThat(after.groups()).isEqualTo(before.groups());
  }

  @Test
  void printedSettingsReadBackEqual() {
    Settings settings = Settings.parse(SITE);

    assertThat(Settings.parse(settings.toString())).isEqualTo(settings);
  }

  @Test
  void aDecimalCommaCountsEvenInsideBraces() {
    assertThat(Settings.parse(SITE.replace("2.4V", "2,4 V"))).isEqualTo(Settings.parse(SITE));
  }

  @Test
  void aNodeCannotBeInTwoGroups() {
    assertThatThrownBy(
            () -> Settings.parse(RADIO + "groups:\n  a: {members: 002a}\n  b: {members: [002A]}"))
        .hasMessage("text:4: groups.b.members: node 002a is already in the group 'a'");
  }
}
