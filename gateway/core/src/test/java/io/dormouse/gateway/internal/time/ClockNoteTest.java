package io.dormouse.gateway.internal.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClockNoteTest {
  private static final Instant NOON = Instant.parse("2026-03-01T12:00:00Z");

  @Test
  void readsBackWhatItWrote() {
    Leap leap = new Leap(List.of(3L, 4L), NOON.minusSeconds(9), Duration.ofDays(-30), true);
    Jumps jumps = Jumps.NONE.with(NOON.minusSeconds(90_000), NOON);
    for (ClockNote note :
        List.of(
            new ClockNote(NOON, true, NOON.minusMillis(1), List.of(7L, 8L), leap, jumps),
            new ClockNote(NOON, false, NOON, List.of(), null, Jumps.NONE))) {
      assertThat(ClockNote.parse(note.toString())).contains(note);
    }
  }

  @Test
  void passesOverWhatIsGarbledOrCutShort() {
    assertThat(ClockNote.parse("soon")).isEmpty();
    assertThat(ClockNote.parse("1 0 1 2 5")).isEmpty();
  }
}
