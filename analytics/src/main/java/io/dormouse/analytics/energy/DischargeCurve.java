package io.dormouse.analytics.energy;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A battery's whole life in at most 32 averaged points. Old points merge as new ones come, so the
 * recent past keeps the most detail.
 */
final class DischargeCurve {
  private static final int MAX_POINTS = 32;
  private static final int WIDTH = Column.values().length;
  private static final double MIN_STEP_DAYS = 1.0 / (24 * 60);
  private static final double MAX_STEP_DAYS = 1;

  // Floats in one array: each of 20,000 nodes has a curve.
  private float[] points = new float[0];
  private final double[] openSums = new double[WIDTH];
  private final int[] openCounts = new int[WIDTH];
  private double openedDay;

  /** What a point holds, in the order that {@link #add} takes. */
  enum Column {
    DAY,
    VOLTS,
    CELSIUS,
    GAUGE,
    SPENT_JOULES
  }

  /** Adds a sample, in which NaN means missing, and says whether it completed a point. */
  boolean add(double... sample) {
    double day = sample[Column.DAY.ordinal()];
    double step = Math.max(MIN_STEP_DAYS, Math.min(MAX_STEP_DAYS, day / (2 * MAX_POINTS)));
    boolean completes = isOpen() && day - openedDay >= step;
    if (completes) {
      points = withOpenPoint();
      if (points.length / WIDTH >= MAX_POINTS) {
        mergeClosestPair();
      }
      Arrays.fill(openSums, 0);
      Arrays.fill(openCounts, 0);
    }
    if (!isOpen()) {
      openedDay = day;
    }
    for (int i = 0; i < WIDTH; i++) {
      if (!Double.isNaN(sample[i])) {
        openSums[i] += sample[i];
        openCounts[i]++;
      }
    }
    return completes;
  }

  /** One value a point, oldest first. */
  double[] column(Column column) {
    float[] all = withOpenPoint();
    double[] values = new double[all.length / WIDTH];
    Arrays.setAll(values, point -> all[point * WIDTH + column.ordinal()]);
    return values;
  }

  void writeTo(ByteBuffer out) {
    float[] all = withOpenPoint();
    out.put((byte) (all.length / WIDTH));
    for (float value : all) {
      out.putFloat(value);
    }
  }

  void readFrom(ByteBuffer in) {
    points = new float[Byte.toUnsignedInt(in.get()) * WIDTH];
    for (int i = 0; i < points.length; i++) {
      points[i] = in.getFloat();
    }
    while (points.length / WIDTH >= MAX_POINTS) {
      mergeClosestPair();
    }
  }

  private boolean isOpen() {
    return openCounts[Column.DAY.ordinal()] > 0;
  }

  private float[] withOpenPoint() {
    if (!isOpen()) {
      return points;
    }
    float[] all = Arrays.copyOf(points, points.length + WIDTH);
    for (int i = 0; i < WIDTH; i++) {
      all[points.length + i] = (float) (openSums[i] / openCounts[i]);
    }
    return all;
  }

  /**
   * Closeness is relative to age, which spaces the oldest points five times as wide as the newest.
   */
  private void mergeClosestPair() {
    float newest = points[points.length - WIDTH];
    int closest = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int at = 0; at + WIDTH < points.length; at += WIDTH) {
      double distance = (points[at + WIDTH] - points[at]) / (newest - points[at] + newest / 4);
      if (distance < least) {
        least = distance;
        closest = at;
      }
    }
    float[] merged = Arrays.copyOf(points, points.length - WIDTH);
    for (int i = closest; i < closest + WIDTH; i++) {
      merged[i] = mean(points[i], points[i + WIDTH]);
    }
    int rest = closest + 2 * WIDTH;
    System.arraycopy(points, rest, merged, closest + WIDTH, points.length - rest);
    points = merged;
  }

  private static float mean(float a, float b) {
    if (Float.isNaN(a) || Float.isNaN(b)) {
      return Float.isNaN(a) ? b : a;
    }
    return (a + b) / 2;
  }
}
