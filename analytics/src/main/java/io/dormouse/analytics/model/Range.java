package io.dormouse.analytics.model;

/** An interval that includes both its ends. */
public record Range<T extends Comparable<? super T>>(T min, T max) {
  public Range {
    if (min.compareTo(max) > 0) {
      throw new IllegalArgumentException("the minimum " + min + " is above the maximum " + max);
    }
  }

  public boolean contains(T value) {
    return clamp(value).compareTo(value) == 0;
  }

  public T clamp(T value) {
    if (value.compareTo(min) < 0) {
      return min;
    }
    return value.compareTo(max) > 0 ? max : value;
  }

  @Override
  public String toString() {
    return min + " to " + max;
  }
}
