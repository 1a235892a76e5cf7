package io.dormouse.analytics.rule;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Knob;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EventRuleTest {
  private final Site site = Site.running("event-mode");
  private final Mote first = site.add(1);
  private final Mote second = site.add(2).under(first);
  private final Mote source = site.add(3).under(second);
  private final Mote aside = site.add(4).under(first);

  @BeforeEach
  void showAPeriod() {
    site.read(source, 20, 20, false);
    site.plan();
  }

  private List<Double> duties() {
    return Stream.of(first, second, source, aside).map(Mote::duty).toList();
  }

  @Test
  void armsTheNodes() {
    assertThat(aside.get(Knob.EVENT_HOLD)).hasSeconds(10);
  }

  @ParameterizedTest(name = "{0} readings {1} s apart, critical {2}: {3} %")
  @CsvSource({
    "3, 9.9, false, 100",
    "3, 10, false, 10",
    "2, 1, false, 10",
    "2, 1, true, 10",
    "3, 1, true, 100"
  })
  void threeAperiodicReadingsWakeTheRoute(int readings, double gap, boolean critical, double duty) {
    site.read(source, readings, gap, critical);
    site.plan();
    assertThat(duties()).containsExactly(duty, duty, 10.0, 10.0);
  }

  @ParameterizedTest(name = "restart {0}")
  @ValueSource(booleans = {false, true})
  void theRouteSleepsAgainWhenTheEpisodeEnds(boolean restart) {
    site.read(source, 3, 1, true);
    site.plan();
    site.read(source, 1, 29, false);
    site.plan();
    assertThat(first.duty()).isEqualTo(100);
    if (restart) {
      site.restart();
    }
    site.read(source, 1, 20, false);
    site.plan();
    assertThat(duties()).containsOnly(10.0);
  }

  @Test
  void aStuckAlarmDoesNotKeepTheRouteAwakeForEver() {
    site.read(source, 3, 1, true);
    site.plan();
    for (int seconds = 10; seconds <= 900; seconds += 10) {
      site.read(source, 1, 10, true);
      site.plan();
      assertThat(first.duty()).as("after %d s", seconds).isEqualTo(seconds < 600 ? 100 : 10);
    }
  }
}
