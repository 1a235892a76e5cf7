package io.dormouse.gateway.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.config.BadInputException;
import io.dormouse.config.internal.Heap;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.cli.compare.Baseline;
import io.dormouse.gateway.cli.compare.Comparison;
import io.dormouse.gateway.cli.compare.Outcome;
import io.dormouse.gateway.cli.compare.ProgressBar;
import io.dormouse.gateway.cli.compare.Trial;
import io.dormouse.radio.sim.SimulatedField;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "compare",
    description = "Runs policies side by side on a simulated site, over several seeds and loads.")
final class CompareCommand implements Callable<Integer> {
  private static final int MOST_SEEDS = 1000;

  // What is kept of a run until all are over: its settings, its figures and its map.
  private static final long RESULT_BYTES = 12_000;
  private static final long RESULT_BYTES_PER_NODE = 100;

  @Spec private CommandSpec spec;
  @Mixin private SiteOptions site;

  @Option(
      names = {"--policies", "--policy"},
      paramLabel = "NAME",
      split = ",",
      description =
          "The policies, the baseline first (default: none, which is S-MAC without reports or commands, then all).")
  private List<String> policies = List.of();

  @Option(
      names = "--seeds",
      paramLabel = "N",
      defaultValue = "3",
      description = "Runs seeds 1 to N (default: ${DEFAULT-VALUE}).")
  private int seeds;

  @Option(
      names = "--loads",
      paramLabel = "FACTOR",
      split = ",",
      defaultValue = "0.5,1,2",
      description = "Multiples of the scenario's traffic (default: ${DEFAULT-VALUE}).")
  private List<Double> loads;

  @Option(
      names = "--baseline",
      description =
          "Sweep for the lowest uniform duty cycle at which none meets the targets, and start every policy from it.")
  private boolean baseline;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      defaultValue = ".",
      description =
          "Where to write NAME.csv and NAME.html, named after the scenario (default: here).")
  private Path folder;

  @Option(names = "--json", description = "Print one JSON line a run instead of the tables.")
  private boolean json;

  @Override
  public Integer call() throws IOException, InterruptedException {
    SiteOptions.logErrorsOnly();
    Scenario scenario = site.scenario();
    long threads =
        Math.min(Runtime.getRuntime().availableProcessors(), SimulatedField.checkRoomFor(scenario));
    List<Trial> trials = trials(scenario, site.settings());
    Path csv = writable(site.name() + ".csv");
    Path page = writable(site.name() + ".html");
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    List<Outcome> outcomes =
        run(trials, (int) threads, new ProgressBar(err, Ansi.AUTO.enabled(), trials.size()));
    Comparison comparison = new Comparison(outcomes, scenario.targets());
    if (json) {
      ObjectMapper mapper = new ObjectMapper();
      for (Outcome outcome : outcomes) {
        out.println(mapper.writeValueAsString(outcome.toPlain()));
      }
    } else {
      out.print(site.name() + ". " + comparison.toText());
    }
    out.flush();
    try (Writer writer = Files.newBufferedWriter(csv)) {
      comparison.writeCsv(writer);
    }
    Files.writeString(page, comparison.toHtml("Policies on " + site.name()));
    err.println("Wrote " + csv + " and " + page);
    return 0;
  }

  private List<Trial> trials(Scenario scenario, Settings settings) {
    if (seeds < 1 || seeds > MOST_SEEDS) {
      throw new BadInputException("--seeds: expected 1 to " + MOST_SEEDS + ", but got " + seeds);
    }
    Set<String> names =
        new LinkedHashSet<>(policies.isEmpty() ? Trial.policies(settings) : policies);
    Set<Double> factors = new TreeSet<>(loads);
    checkRoomForResults((long) names.size() * factors.size() * seeds, scenario);
    List<Trial> trials = new ArrayList<>();
    for (String policy : names) {
      for (double load : factors) {
        for (int seed = 1; seed <= seeds; seed++) {
          // Whatever the scenario says, a policy needs its reports; only none runs without.
          trials.add(new Trial(scenario.withControl(true), settings, policy, load, seed));
        }
      }
    }
    if (trials.isEmpty()) {
      throw new BadInputException("--loads: give at least one factor");
    }
    return trials;
  }

  private static void checkRoomForResults(long runs, Scenario scenario) {
    long bytesEach = RESULT_BYTES + RESULT_BYTES_PER_NODE * scenario.topology().nodes();
    long most = Heap.bytesForInput() / 4 / bytesEach;
    if (runs > most) {
      throw Heap.refusal(
          "these policies, loads and seeds make %d runs, which is more than the limit of %d"
              .formatted(runs, most));
    }
  }

  /** Checked before the runs, which can take a long time. */
  private Path writable(String name) {
    Path file = folder.resolve(name).normalize();
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw new BadInputException("--out: " + folder + " is not a folder, and cannot be made one");
    }
    if (Files.isDirectory(file) || !Files.isWritable(Files.exists(file) ? file : folder)) {
      throw new BadInputException("--out: " + file + " cannot be written");
    }
    return file;
  }

  private List<Outcome> run(List<Trial> trials, int threads, ProgressBar progress)
      throws InterruptedException {
    Function<Trial, Outcome> runner = baseline ? new Baseline()::run : Trial::run;
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      List<CompletableFuture<Outcome>> runs =
          trials.stream()
              .map(
                  trial ->
                      CompletableFuture.supplyAsync(() -> runner.apply(trial), pool)
                          .whenComplete((outcome, failure) -> progress.advance()))
              .toList();
      List<Outcome> outcomes = new ArrayList<>();
      for (int i = 0; i < runs.size(); i++) {
        try {
          outcomes.add(runs.get(i).get());
        } catch (ExecutionException e) {
          throw new IllegalStateException(
              trials.get(i)
                  + " failed: "
                  + (e.getCause() instanceof IllegalStateException known
                      ? known.getMessage()
                      : e.getCause()),
              e);
        }
      }
      return outcomes;
    } finally {
      pool.shutdownNow();
    }
  }
}
