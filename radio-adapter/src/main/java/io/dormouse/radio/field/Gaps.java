package io.dormouse.radio.field;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** The numbers that a rising sequence has skipped. Beyond 128 gaps, it forgets the oldest. */
final class Gaps {
  static final int MOST = 128;

  // Oldest first.
  private final List<Gap> gaps = new ArrayList<>(0);

  boolean isEmpty() {
    return gaps.isEmpty();
  }

  boolean contains(long number) {
    return indexOf(number) >= 0;
  }

  /** The lowest number in a gap that is at least {@code from}. */
  OptionalLong first(long from) {
    return gaps.stream()
        .filter(gap -> gap.end > from)
        .mapToLong(gap -> Math.max(gap.first, from))
        .findFirst();
  }

  /** Adds the numbers from {@code first} to just before {@code end}, above all that it holds. */
  void add(long first, long end) {
    insert(gaps.size(), first, end);
    trim();
  }

  /** Whether the number was in a gap. */
  boolean remove(long number) {
    int index = indexOf(number);
    if (index >= 0) {
      Gap gap = gaps.remove(index);
      insert(index, number + 1, gap.end);
      insert(index, gap.first, number);
      trim();
    }
    return index >= 0;
  }

  /** Forgets the gaps that lie wholly below a number. */
  void forgetBelow(long number) {
    while (!gaps.isEmpty() && gaps.get(0).end <= number) {
      gaps.remove(0);
    }
  }

  /** Writes the newest gaps, by their distance from a {@code top} that is in or below none. */
  void write(WireWriter out, long top, int most) {
    List<Gap> newest = gaps.subList(Math.max(0, gaps.size() - most), gaps.size());
    out.u8(newest.size());
    newest.forEach(gap -> out.number(top - gap.end).number(gap.end - gap.first));
  }

  void restore(WireReader in, long top) {
    for (int left = in.u8(); left > 0; left--) {
      long end = top - in.number();
      add(end - in.number(), end);
    }
  }

  /** The number after the newest gap, or 0. */
  long end() {
    return gaps.isEmpty() ? 0 : gaps.get(gaps.size() - 1).end;
  }

  private void insert(int index, long first, long end) {
    if (first < end) {
      gaps.add(index, new Gap(first, end));
    }
  }

  private void trim() {
    if (gaps.size() > MOST) {
      gaps.remove(0);
    }
  }

  private int indexOf(long number) {
    int index = gaps.size() - 1;
    while (index >= 0 && gaps.get(index).first > number) {
      index--;
    }
    return index >= 0 && number < gaps.get(index).end ? index : -1;
  }

  /** The numbers from {@code first} to just before {@code end}. */
  private record Gap(long first, long end) {}
}
