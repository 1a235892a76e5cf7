package io.dormouse.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.config.BadInputException;
import java.io.PrintWriter;
import java.net.URI;
import java.util.Objects;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point. Exit status 0 is success, 1 a failure at run time and 2 bad input. */
@Command(
    name = "dormouse",
    description = "The base station for battery-powered IEEE 802.15.4 sensor networks.",
    mixinStandardHelpOptions = true,
    versionProvider = VersionProvider.class,
    scope = ScopeType.INHERIT,
    subcommands = {
      DemoCommand.class,
      RunCommand.class,
      CheckConfigCommand.class,
      CtlCommand.class,
      DoctorCommand.class,
      KeysCommand.class,
      DecodeCommand.class,
      ReplayCommand.class,
      SimulateCommand.class,
      CompareCommand.class,
      ForecastCommand.class,
      BackupCommand.class,
      CompletionCommand.class
    })
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    // The JDK's HTTP server takes these only as properties, which a bundle must not set for others.
    System.getProperties().putIfAbsent("sun.net.httpserver.nodelay", "true");
    System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "30");
    System.exit(commandLine().execute(arguments));
  }

  static CommandLine commandLine() {
    CommandLine commandLine = new CommandLine(new Main());
    return commandLine
        .registerConverter(URI.class, DiscreetErrors::address)
        .setParameterExceptionHandler(
            new DiscreetErrors(commandLine.getParameterExceptionHandler()))
        .setOut(new PrintWriter(System.out, true, UTF_8))
        .setErr(new PrintWriter(System.err, true, UTF_8))
        .setExpandAtFiles(false)
        .setExecutionExceptionHandler(
            (error, command, parsed) -> {
              LoggerFactory.getLogger(Main.class).debug("the command failed", error);
              command
                  .getErr()
                  .println("dormouse: " + Objects.requireNonNullElse(error.getMessage(), error));
              return error instanceof BadInputException ? 2 : 1;
            });
  }
}
