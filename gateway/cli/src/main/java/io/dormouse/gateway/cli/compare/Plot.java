package io.dormouse.gateway.cli.compare;

import java.util.List;

/** Points with confidence intervals on two axes, joined by a line within each series. */
final class Plot {
  private static final int WIDTH = 560;
  private static final int HEIGHT = 360;
  private static final int LEFT = 60;
  private static final int RIGHT = WIDTH - 16;
  private static final int TOP = 12;
  private static final int BOTTOM = HEIGHT - 48;

  private final List<Point> points;
  private final Axis across;
  private final Axis up;

  /** Takes the points series by series. */
  Plot(List<Point> points) {
    this.points = points;
    across = Axis.spanning(points.stream().map(Point::x).toList());
    up = Axis.spanning(points.stream().map(Point::y).toList());
  }

  String render(String acrossTitle, String upTitle) {
    Svg svg = new Svg(WIDTH, HEIGHT, upTitle + " against " + acrossTitle);
    for (double tick : across.ticks()) {
      svg.line("grid", x(tick), TOP, x(tick), BOTTOM);
      svg.text("middle", x(tick), BOTTOM + 18, Estimate.digits(tick));
    }
    for (double tick : up.ticks()) {
      svg.line("grid", LEFT, y(tick), RIGHT, y(tick));
      svg.text("end", LEFT - 8, y(tick) + 4, Estimate.digits(tick));
    }
    svg.text("middle", (LEFT + RIGHT) / 2.0, HEIGHT - 8, title(acrossTitle, across));
    svg.add(
        "<text text-anchor='middle' transform='translate(14 %d) rotate(-90)'>%s</text>",
        (TOP + BOTTOM) / 2, title(upTitle, up));
    for (int i = 0; i < points.size(); i++) {
      Point point = points.get(i);
      double x = x(point.x().mean());
      double y = y(point.y().mean());
      if (i > 0 && points.get(i - 1).series() == point.series()) {
        Point before = points.get(i - 1);
        svg.line("trend s" + point.series(), x(before.x().mean()), y(before.y().mean()), x, y);
      }
      svg.line("interval s" + point.series(), x(point.x().low()), y, x(point.x().high()), y);
      svg.line("interval s" + point.series(), x, y(point.y().low()), x, y(point.y().high()));
    }
    points.forEach(
        point -> svg.mark(point.series(), x(point.x().mean()), y(point.y().mean()), point.tip()));
    return svg.finish();
  }

  private static String title(String title, Axis axis) {
    return axis.logarithmic() ? title + " (log scale)" : title;
  }

  private double x(double value) {
    return LEFT + across.share(value) * (RIGHT - LEFT);
  }

  private double y(double value) {
    return BOTTOM - up.share(value) * (BOTTOM - TOP);
  }

  record Point(int series, Estimate x, Estimate y, String tip) {}
}
