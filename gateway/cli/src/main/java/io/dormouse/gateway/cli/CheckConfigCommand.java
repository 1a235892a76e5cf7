package io.dormouse.gateway.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.config.settings.Settings;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "check-config",
    description = "Checks a settings file and prints the settings in force, with secrets hidden.")
final class CheckConfigCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "The settings file.")
  private Path file;

  @Option(names = "--json", description = "Print JSON instead of YAML.")
  private boolean json;

  @Override
  public Integer call() throws JsonProcessingException {
    Settings settings = Settings.read(file);
    spec.commandLine()
        .getOut()
        .println(
            json
                ? new ObjectMapper().writeValueAsString(Settings.SCHEMA.toPlain(settings))
                : settings.toString().strip());
    return 0;
  }
}
