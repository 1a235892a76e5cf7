package io.dormouse.radio.sim;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The spans of a superframe in which a radio is on by schedule. It answers "is it listening?" and
 * "for how long was it on?" by arithmetic, so an idle window costs the simulator nothing.
 */
final class ListenPattern {
  private final long period;
  private final long wakeUp;
  private final long[] starts;
  private final long[] ends;
  private final long[] onBefore;
  private final long onPerPeriod;

  // The span or gap of the latest question, which the next one usually shares.
  private long knownFrom;
  private long knownUntil;
  private boolean knownListening;

  private ListenPattern(long period, long wakeUp, List<Span> merged) {
    this.period = period;
    this.wakeUp = wakeUp;
    starts = merged.stream().mapToLong(Span::start).toArray();
    ends = merged.stream().mapToLong(Span::end).toArray();
    onBefore = new long[starts.length];
    long on = 0;
    for (int i = 0; i < starts.length; i++) {
      onBefore[i] = on;
      on += Math.min(ends[i], period) - Math.max(starts[i], 0);
    }
    onPerPeriod = on;
  }

  boolean listensAt(long time) {
    if (time < knownFrom || time >= knownUntil) {
      long phase = Math.floorMod(time, period);
      int span = spanUpTo(phase);
      knownFrom = time;
      knownListening = span >= 0 && phase >= starts[span] + wakeUp && phase < ends[span];
      long until;
      if (span >= 0 && phase < ends[span]) {
        until = knownListening ? ends[span] : starts[span] + wakeUp;
      } else {
        until = span + 1 < starts.length ? starts[span + 1] : period;
      }
      knownUntil = time - phase + until;
    }
    return knownListening;
  }

  /** How long the radio is on between two times, its wake-ups included. */
  long onBetween(long from, long until) {
    if (knownListening && from >= knownFrom && until <= knownUntil) {
      return until - from;
    }
    return onUpTo(until) - onUpTo(from);
  }

  private long onUpTo(long time) {
    long periods = Math.floorDiv(time, period);
    long phase = time - periods * period;
    int span = spanUpTo(phase);
    long on = periods * onPerPeriod;
    return span < 0
        ? on
        : on + onBefore[span] + Math.min(phase, ends[span]) - Math.max(starts[span], 0);
  }

  /** The last span that starts at or before a phase; -1 for none. */
  private int spanUpTo(long phase) {
    int found = Arrays.binarySearch(starts, phase);
    return found >= 0 ? found : -found - 2;
  }

  private record Span(long start, long end) {}

  /** Collects spans that may overlap each other and the end of the superframe. */
  static final class Builder {
    private final long period;
    private final long wakeUp;
    private final List<Span> spans = new ArrayList<>();

    Builder(long period, long wakeUp) {
      this.period = period;
      this.wakeUp = wakeUp;
    }

    /** Listens for {@code length} from {@code start} in every period, waking up before it. */
    Builder listen(long start, long length) {
      long on = Math.floorMod(start - wakeUp, period);
      long off = on + wakeUp + Math.min(length, period);
      spans.add(new Span(on, off));
      if (off > period) {
        spans.add(new Span(on - period, off - period));
      }
      return this;
    }

    Builder always() {
      spans.add(new Span(-wakeUp, period));
      return this;
    }

    ListenPattern build() {
      spans.sort(Comparator.comparingLong(Span::start));
      List<Span> merged = new ArrayList<>();
      for (Span span : spans) {
        int last = merged.size() - 1;
        if (last >= 0 && span.start() <= merged.get(last).end()) {
          Span earlier = merged.get(last);
          merged.set(last, new Span(earlier.start(), Math.max(earlier.end(), span.end())));
        } else {
          merged.add(span);
        }
      }
      return new ListenPattern(period, wakeUp, merged);
    }
  }
}
