package io.dormouse.gateway.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.gateway.cli.compare.Outcome;
import io.dormouse.gateway.cli.compare.Trial;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "simulate", description = "Runs one policy on a simulated site, in virtual time.")
final class SimulateCommand implements Callable<Integer> {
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

  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  @Override
  public Integer call() throws JsonProcessingException {
    SiteOptions.logErrorsOnly();
    Outcome outcome = new Trial(site.scenario(), site.settings(), policy, load, seed).run();
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(new ObjectMapper().writeValueAsString(outcome.toPlain()));
    } else {
      out.println(site.name() + " under " + policy + ", seed " + seed + ", simulated");
      out.print(outcome.toText());
    }
    out.flush();
    return 0;
  }
}
