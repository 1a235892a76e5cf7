package io.dormouse.gateway.cli.compare;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Targets;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.commons.csv.CSVFormat;

/** The outcomes of several policies, loads and seeds. The first policy is the baseline. */
public final class Comparison {
  private final List<Outcome> outcomes;
  private final Targets targets;

  public Comparison(List<Outcome> outcomes, Targets targets) {
    this.outcomes = List.copyOf(outcomes);
    this.targets = targets;
  }

  /** A table for each load, in aligned columns. */
  public String toText() {
    StringBuilder text = new StringBuilder(method()).append('\n');
    for (double load : loads()) {
      text.append('\n').append(caption(load)).append('\n').append(TextTable.of(table(load)));
    }
    return text.toString();
  }

  /** One row for each run. */
  public void writeCsv(Appendable out) throws IOException {
    CSVFormat.RFC4180.printRecord(out, outcomes.get(0).toPlain().keySet().toArray());
    for (Outcome outcome : outcomes) {
      CSVFormat.RFC4180.printRecord(out, outcome.toPlain().values().toArray());
    }
  }

  /** One page of tables and plots that needs no other file. */
  public String toHtml(String title) {
    return new HtmlReport(this).render(title);
  }

  String method() {
    long seeds = outcomes.stream().map(outcome -> outcome.trial().seed()).distinct().count();
    return "Simulated; %s. Targets: p95 latency %s, delivery %s %%. Changes are against %s."
        .formatted(
            seeds == 1 ? "one seed" : "means of " + seeds + " seeds ± 95 % confidence interval",
            Durations.describe(targets.latencyP95()),
            Metric.DELIVERY.format(targets.delivery()),
            policies().get(0));
  }

  static String caption(double load) {
    return load == 1 ? "The scenario's own load" : "Load × " + Estimate.digits(load);
  }

  List<String> policies() {
    return outcomes.stream().map(outcome -> outcome.trial().policy()).distinct().toList();
  }

  List<Double> loads() {
    return outcomes.stream().map(outcome -> outcome.trial().load()).distinct().sorted().toList();
  }

  /** The load nearest to the scenario's own. */
  double mainLoad() {
    return Collections.min(loads(), Comparator.comparing(load -> Math.abs(Math.log(load))));
  }

  List<Outcome> runs(String policy, double load) {
    return outcomes.stream()
        .filter(
            outcome -> outcome.trial().policy().equals(policy) && outcome.trial().load() == load)
        .toList();
  }

  Optional<Estimate> estimate(String policy, double load, Metric metric) {
    return Estimate.of(
        runs(policy, load).stream()
            .flatMap(run -> run.get(metric).stream())
            .mapToDouble(Double::doubleValue)
            .toArray());
  }

  /** Headings, then a row for each policy. A metric that no run measured has no column. */
  List<List<String>> table(double load) {
    List<Metric> metrics =
        Arrays.stream(Metric.values())
            .filter(metric -> outcomes.stream().anyMatch(run -> run.get(metric).isPresent()))
            .toList();
    List<String> headings =
        new ArrayList<>(
            List.of("policy", "targets met", "lifetime ×", "Δ power", "Δ mean latency"));
    metrics.forEach(metric -> headings.add(metric.heading()));
    List<List<String>> rows = new ArrayList<>(List.of(headings));
    for (String policy : policies()) {
      List<Outcome> runs = runs(policy, load);
      List<String> row = new ArrayList<>();
      row.add(policy);
      row.add(runs.stream().filter(Outcome::meetsTargets).count() + " of " + runs.size());
      row.add(gain(policy, load));
      row.add(change(policy, load, Metric.POWER));
      row.add(change(policy, load, Metric.LATENCY_MEAN));
      metrics.forEach(
          metric -> row.add(estimate(policy, load, metric).map(metric::format).orElse("-")));
      rows.add(row);
    }
    return rows;
  }

  /** The geometric mean over the seeds of a policy's lifetime, as a multiple of the baseline's. */
  private String gain(String policy, double load) {
    double gain =
        Math.exp(meanLogLifetime(policy, load) - meanLogLifetime(policies().get(0), load));
    return Double.isFinite(gain) ? Estimate.digits(gain) : "-";
  }

  private double meanLogLifetime(String policy, double load) {
    return runs(policy, load).stream()
        .mapToDouble(run -> Math.log(run.get(Metric.LIFETIME).orElse(Double.NaN)))
        .average()
        .orElse(Double.NaN);
  }

  private String change(String policy, double load, Metric metric) {
    String baseline = policies().get(0);
    return estimate(baseline, load, metric)
        .filter(base -> base.mean() > 0 && !policy.equals(baseline))
        .flatMap(base -> estimate(policy, load, metric).map(own -> own.mean() / base.mean() - 1))
        .map(change -> String.format(Locale.ROOT, "%+d %%", Math.round(change * 100)))
        .orElse("-");
  }
}
