package io.dormouse.gateway.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.config.BadInputException;
import io.dormouse.gateway.cli.compare.Outcome;
import io.dormouse.gateway.cli.compare.Trial;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "simulate", description = "Runs one policy on a simulated site, in virtual time.")
final class SimulateCommand implements Callable<Integer> {
  private static final String BUILT_IN = "built-in";
  private static final String NS_3 = "ns-3";

  @Spec private CommandSpec spec;
  @Mixin private SiteOptions site;

  @Option(
      names = "--policy",
      paramLabel = "NAME",
      defaultValue = "fixed",
      description =
          "The policy, or none for S-MAC without reports or commands (default: ${DEFAULT-VALUE}).")
  private String policy;

  @Option(
      names = "--seed",
      paramLabel = "N",
      defaultValue = "1",
      description = "The same seed gives the same run (default: ${DEFAULT-VALUE}).")
  private long seed;

  @Option(
      names = "--load",
      paramLabel = "FACTOR",
      defaultValue = "1",
      description = "Multiplies the rate of all traffic.")
  private double load;

  @Option(
      names = "--engine",
      paramLabel = "NAME",
      defaultValue = BUILT_IN,
      description = "built-in, or ns-3 to run the real firmware (default: ${DEFAULT-VALUE}).")
  private String engine;

  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  @Override
  public Integer call() throws JsonProcessingException {
    SiteOptions.logErrorsOnly();
    if (!List.of(BUILT_IN, NS_3).contains(engine)) {
      throw new BadInputException("--engine: expected built-in or ns-3, but got '" + engine + "'");
    }
    Trial trial = new Trial(site.scenario(), site.settings(), policy, load, seed);
    Outcome outcome = engine.equals(NS_3) ? trial.runOnNs3(checkout()) : trial.run();
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(new ObjectMapper().writeValueAsString(outcome.toPlain()));
    } else {
      out.println(
          site.name()
              + " under "
              + policy
              + ", seed "
              + seed
              + ", simulated"
              + (engine.equals(NS_3) ? " on ns-3" : ""));
      out.print(outcome.toText());
    }
    out.flush();
    return 0;
  }

  /** The launcher of a checkout names it. */
  private static Path checkout() {
    String checkout = System.getenv("DORMOUSE_CHECKOUT");
    if (checkout == null) {
      throw new BadInputException(
          "--engine ns-3 compiles the firmware, so it needs a checkout: clone Dormouse, and run ./dormouse there");
    }
    return Path.of(checkout);
  }
}
