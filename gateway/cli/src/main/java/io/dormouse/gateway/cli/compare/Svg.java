package io.dormouse.gateway.cli.compare;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Builds an inline SVG. Text arguments are escaped, and numbers written the same in any locale. */
final class Svg {
  private final StringBuilder markup = new StringBuilder();

  Svg(int width, int height, String label) {
    add("<svg viewBox='0 0 %d %d' role='img' aria-label='%s'>", width, height, label);
  }

  void add(String template, Object... arguments) {
    Object[] safe =
        Arrays.stream(arguments)
            .map(each -> each instanceof String text ? escape(text) : each)
            .toArray();
    markup.append(String.format(Locale.ROOT, template, safe)).append('\n');
  }

  void line(String style, double x1, double y1, double x2, double y2) {
    add("<path class='%s' d='M%.1f %.1fL%.1f %.1f'/>", style, x1, y1, x2, y2);
  }

  void text(String anchor, double x, double y, String text) {
    add("<text text-anchor='%s' x='%.1f' y='%.1f'>%s</text>", anchor, x, y, text);
  }

  /** A series' mark. Shapes as well as colours tell series apart. */
  void mark(int series, double x, double y, String tip) {
    List<String> shapes =
        List.of(
            "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
            "M-4.5-4.5h9v9h-9z",
            "M0-6l6 10.5h-12z",
            "M0-6l6 6l-6 6l-6-6z");
    add(
        "<path class='mark s%d' transform='translate(%.1f %.1f)' d='%s'><title>%s</title></path>",
        series, x, y, shapes.get(series % shapes.size()), tip);
  }

  String finish() {
    return markup + "</svg>";
  }

  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("'", "&#39;")
        .replace("\"", "&quot;");
  }
}
