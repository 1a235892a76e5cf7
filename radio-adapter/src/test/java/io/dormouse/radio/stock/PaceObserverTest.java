package io.dormouse.radio.stock;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.StockTraits.Pace;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PaceObserverTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "100",
        "2100 5900 3300 4700 2600 5100 3900 2950 4300 5500 2350 3600",
        "60000",
        "1000 1000 1000 57000",
        "60000 60000 120000 60000 180000"
      })
  void aTimerIsRecognisedAndAnOutageDoesNotUndoThat(String gapsMillis) {
    PaceObserver observer = new PaceObserver();
    String[] gaps = gapsMillis.split(" ");
    long now = 0;
    for (int frame = 0; frame < 200; frame++) {
      now += frame == 100 ? ofDays(1).toMillis() : Long.parseLong(gaps[frame % gaps.length]);
      observer.add(now + random.nextInt(20), false);

      assertThat(frame < 50 || observer.pace() == Pace.REGULAR).as("at frame %d", frame).isTrue();
    }
  }

  @Test
  void longBurstsAreNotTakenForEvents() {
    PaceObserver observer = new PaceObserver();
    for (int frame = 0; frame < 100; frame++) {
      observer.add(frame / 7 * 60_000 + frame % 7 * 1000, false);

      assertThat(observer.pace()).isNotEqualTo(Pace.EVENTS);
    }
  }

  @Test
  void aDoorIsHardlyEverTakenForATimer() {
    int regular = 0;
    for (int door = 0; door < 1000; door++) {
      PaceObserver observer = new PaceObserver();
      long now = 0;
      for (int event = 0; event < 100; event++) {
        now += Math.round(random.nextExponential() * ofMinutes(20).toMillis());
        observer.add(now, false);
        regular += observer.pace() == Pace.REGULAR ? 1 : 0;
      }
    }

    assertThat(regular).as("of 100,000 events").isLessThan(200);
  }
}
