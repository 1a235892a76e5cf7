package io.dormouse.gateway.cli.compare;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A comparison as one HTML page, with no scripts and no outside requests. */
final class HtmlReport {
  private final Comparison comparison;
  private final List<String> policies;
  private final double mainLoad;
  private final StringBuilder html = new StringBuilder();

  HtmlReport(Comparison comparison) {
    this.comparison = comparison;
    policies = comparison.policies();
    mainLoad = comparison.mainLoad();
  }

  String render(String title) {
    html.append("<!doctype html>\n<html lang='en'>\n<meta charset='utf-8'>\n")
        .append("<meta name='viewport' content='width=device-width, initial-scale=1'>\n");
    element("title", title);
    html.append("<style>\n").append(style()).append("</style>\n");
    element("h1", title);
    element("p", comparison.method());
    table(mainLoad);
    element("h2", "Energy, latency and load");
    legend();
    html.append("<div class='plots'>\n");
    figure("Energy against latency: lower left is better", energyAgainstLatency());
    figure("Energy against load", againstLoad(Metric.POWER));
    figure("Latency against load", againstLoad(Metric.LATENCY_P95));
    figure("Throughput against load", againstLoad(Metric.THROUGHPUT));
    html.append("</div>\n");
    maps();
    comparison.loads().stream().filter(load -> load != mainLoad).forEach(this::table);
    return html.append("</html>\n").toString();
  }

  private void table(double load) {
    element("h2", Comparison.caption(load));
    html.append("<div class='wide'><table>\n");
    List<List<String>> rows = comparison.table(load);
    for (int row = 0; row < rows.size(); row++) {
      html.append("<tr>");
      for (int column = 0; column < rows.get(row).size(); column++) {
        element(row == 0 || column == 0 ? "th" : "td", rows.get(row).get(column));
      }
    }
    html.append("</table></div>\n");
  }

  private void legend() {
    html.append("<ul class='legend'>\n");
    for (String policy : policies) {
      Svg key = new Svg(14, 14, policy);
      key.mark(policies.indexOf(policy), 7, 7, policy);
      html.append("<li>").append(key.finish()).append(Svg.escape(policy));
    }
    html.append("</ul>\n");
  }

  private String energyAgainstLatency() {
    List<Plot.Point> points = new ArrayList<>();
    for (String policy : policies) {
      comparison
          .estimate(policy, mainLoad, Metric.LATENCY_P95)
          .flatMap(latency -> point(policy, mainLoad, latency, Metric.POWER))
          .ifPresent(points::add);
    }
    return new Plot(points).render(Metric.LATENCY_P95.heading(), Metric.POWER.heading());
  }

  private String againstLoad(Metric metric) {
    List<Plot.Point> points = new ArrayList<>();
    for (String policy : policies) {
      for (double load : comparison.loads()) {
        point(policy, load, new Estimate(load, 0), metric).ifPresent(points::add);
      }
    }
    return new Plot(points).render("load, as a multiple of the scenario's", metric.heading());
  }

  private Optional<Plot.Point> point(String policy, double load, Estimate x, Metric metric) {
    return comparison
        .estimate(policy, load, metric)
        .map(
            y ->
                new Plot.Point(
                    policies.indexOf(policy),
                    x,
                    y,
                    policy + ": " + metric.heading() + " " + metric.format(y)));
  }

  private void maps() {
    List<Outcome> runs =
        policies.stream().map(policy -> comparison.runs(policy, mainLoad).get(0)).toList();
    LifetimeMap map = new LifetimeMap(runs);
    element("h2", "Lifetime of each node");
    element(
        "p",
        "Seed "
            + runs.get(0).trial().seed()
            + ". The square is the sink; the ringed node runs out first.");
    html.append("<div class='scale'>").append(map.legend()).append("</div>\n<div class='maps'>\n");
    for (Outcome run : runs) {
      String first =
          run.get(Metric.LIFETIME).map(days -> ": " + Estimate.digits(days) + " days").orElse("");
      figure(run.trial().policy() + first, map.render(run));
    }
    html.append("</div>\n");
  }

  private void figure(String caption, String svg) {
    html.append("<figure>");
    element("figcaption", caption);
    html.append(svg).append("</figure>\n");
  }

  private void element(String tag, String text) {
    html.append("<%s>%s</%s>\n".formatted(tag, Svg.escape(text), tag));
  }

  private static String style() {
    try (InputStream css = requireNonNull(HtmlReport.class.getResourceAsStream("page.css"))) {
      return new String(css.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
