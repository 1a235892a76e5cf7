package io.dormouse.analytics.rule;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Knob;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WindowRulesTest {
  private static int after(Site site, Mote mote, int... gapsMillis) {
    for (int gap : gapsMillis) {
      mote.interArrival = gap == 0 ? null : Duration.ofMillis(gap);
      site.round();
    }
    return mote.get(Knob.DATA_WINDOW);
  }

  @ParameterizedTest(name = "{0} ms then {1} ms: {2}")
  @CsvSource({
    "1000, 1000, 63",
    "1000, 500, 126",
    "1000, 3000, 21",
    "1000, 100, 127",
    "1000, 60000, 7",
    "1000, 0, 63"
  })
  void esmacScalesTheWindowByTheInterArrivalTime(int before, int after, int window) {
    Site site = Site.running("esmac-window");
    assertThat(after(site, site.add(1), before, after)).isEqualTo(window);
  }

  @Test
  void esmacAddsUpStepsThatAreEachTooSmallToSend() {
    Site site = Site.running("esmac-window");
    Mote mote = site.add(1);
    assertThat(after(site, mote, 1000, 1040, 1080)).isEqualTo(63);
    assertThat(after(site, mote, 0, 1125)).isEqualTo(56);
  }

  @Test
  void esmacCarriesOnFromAWindowThatAnOperatorSet() {
    Site site = Site.running("esmac-window");
    Mote mote = site.add(1);
    after(site, mote, 1000);
    mote.set(Knob.DATA_WINDOW, 20);
    assertThat(after(site, mote, 500)).isEqualTo(40);
  }

  @Test
  void esmacGivesAStockNodeAnExponentByItsReadings() {
    Site site = Site.running("esmac-window");
    Mote mote = site.add(1).stock();
    site.read(mote, 32, 20, false);
    site.plan();
    site.read(mote, 32, 10, false);
    site.plan();
    assertThat(mote.get(Knob.DATA_WINDOW)).isEqualTo(7);
    site.read(mote, 32, 60, false);
    site.plan();
    assertThat(mote.get(Knob.DATA_WINDOW)).isEqualTo(1);
  }

  @ParameterizedTest(name = "queue {0} to {1}, sender {2} to {3}: {4} and {5}")
  @CsvSource({
    "9, 9, 0, 0, 15, 7", "10, 10, 0, 0, 20, 10", "25, 25, 0, 0, 20, 10", "26, 26, 0, 0, 41, 21",
    "40, 40, 0, 0, 41, 21", "41, 41, 0, 0, 63, 31", "10, 17, 0, 0, 20, 10", "10, 18, 0, 0, 41, 21",
    "9, 24, 0, 0, 41, 21", "8, 24, 0, 0, 63, 31", "0, 8, 0, 0, 31, 15", "10, 18, 0, 18, 20, 10",
    "0, 0, 8, 0, 31, 15"
  })
  void cwqFollowsTheLengthAndGrowthOfTheQueue(
      int first, int last, int senderFirst, int senderLast, int data, int sync) {
    Site site = Site.running("cwq-window");
    Mote mote = site.add(1).set(Knob.DATA_WINDOW, 20).set(Knob.SYNC_WINDOW, 10);
    mote.queue = List.of(first, 0, 50, 3, last);
    site.add(2).under(mote).queue = List.of(senderFirst, 0, 0, 0, senderLast);
    site.round();
    assertThat(List.of(mote.get(Knob.DATA_WINDOW), mote.get(Knob.SYNC_WINDOW)))
        .containsExactly(data, sync);
  }

  @Test
  void cwqCapsADoubledWindow() {
    Site site = Site.running("cwq-window");
    site.add(1).queue = List.of(30, 30, 30, 30, 30);
    assertThat(site.round().proposals()).isEmpty();
  }

  @ParameterizedTest(name = "RSSI {0} dBm: {1} dBm")
  @CsvSource({"-40, -25", "-64, -25", "-65, -15", "-79, -10", "-80, -5", "-89, 0", "-95, 0"})
  void powerIsTheLeastLevelThatLeavesTheMargin(int rssi, int level) {
    Site site = Site.running("power");
    Mote mote = site.add(1);
    mote.rssiDbm = rssi;
    site.rounds(2);
    assertThat(mote.get(Knob.TX_POWER_DBM)).isEqualTo(level);
  }

  @Test
  void aStockNodeIsNotRaisedAgainForTheSignalThatItsLowerPowerCost() {
    Site site = Site.running("power");
    Mote mote = site.add(1).stock();
    mote.rssiDbm = -80;
    site.round();
    assertThat(mote.get(Knob.TX_POWER_DBM)).isEqualTo(-6);
    mote.rssiDbm = -86;
    assertThat(site.round().proposals()).isEmpty();
  }
}
