package io.dormouse.gateway.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.analytics.model.Knob;
import io.dormouse.config.BadInputException;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.ops.Operation;
import io.dormouse.gateway.ops.Parameter;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** {@code dormouse ctl}: each operation of a running gateway as a subcommand. */
@Command(
    name = "ctl",
    description = "Look at a running gateway, and retune its nodes.",
    modelTransformer = CtlCommand.Catalogue.class)
final class CtlCommand {
  @Spec private CommandSpec spec;

  @Option(
      names = "--url",
      scope = ScopeType.INHERIT,
      defaultValue = "${env:DORMOUSE_URL}",
      description = "The gateway, such as http://127.0.0.1:8080. Default: DORMOUSE_URL.")
  private @Nullable URI url;

  @Option(
      names = "--token",
      scope = ScopeType.INHERIT,
      defaultValue = "${env:DORMOUSE_TOKEN}",
      description = "Its token. Default: DORMOUSE_TOKEN, which other users cannot see.")
  private @Nullable String token;

  @Option(
      names = "--ca-file",
      scope = ScopeType.INHERIT,
      paramLabel = "FILE",
      description = "PEM certificates to trust in place of the system's.")
  private @Nullable Path caFile;

  @Option(
      names = "--config",
      scope = ScopeType.INHERIT,
      paramLabel = "FILE",
      description = "Its settings file, in place of all three.")
  private @Nullable Path config;

  @Option(names = "--json", scope = ScopeType.INHERIT, description = "Print the answer as JSON.")
  private boolean json;

  private int perform(Operation operation, ParseResult parsed) throws IOException {
    Map<String, Object> arguments = new LinkedHashMap<>();
    if (operation.effect() == Operation.Effect.CHANGES) {
      arguments.put(Parameter.BY.key(), System.getProperty("user.name"));
    }
    for (Parameter parameter : operation.parameters()) {
      OptionSpec option = parsed.matchedOption(flag(parameter));
      if (option != null) {
        arguments.put(
            parameter.key(),
            Parameter.fromText(parameter.key(), String.valueOf(option.<Object>getValue())));
      }
    }
    if (parsed.hasMatchedPositional(0)) {
      arguments.put(
          Parameter.SETTINGS.key(), settings(parsed.matchedPositionalValue(0, new String[0])));
    }
    GatewayClient client =
        config == null
            ? GatewayClient.at(url, token, caFile)
            : GatewayClient.of(Settings.read(config));
    JsonNode answer = client.perform(operation, arguments);
    spec.commandLine()
        .getOut()
        .println(json ? answer.toString() : AnswerFormatter.forPeople(operation, answer));
    return 0;
  }

  private static Map<String, Object> settings(String[] assignments) {
    Map<String, Object> settings = new LinkedHashMap<>();
    for (String assignment : assignments) {
      String[] parts = assignment.split("=", 2);
      if (parts.length < 2) {
        throw new BadInputException(
            "'" + assignment + "' is no setting; write one as duty_percent=5");
      }
      // An id such as 1234 looks like a number.
      boolean nodeId =
          parts[0].equals(Knob.PARENT.key()) || parts[0].equals(Knob.SYNCHRONIZER.key());
      settings.put(parts[0], nodeId ? parts[1] : Json.readOrKeep(parts[1]));
    }
    return settings;
  }

  private static String flag(Parameter parameter) {
    return "--" + parameter.key().replace('_', '-');
  }

  /** Adds a subcommand for each operation. */
  static final class Catalogue implements IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec ctl) {
      for (Operation operation : Operation.values()) {
        if (!ctl.subcommands().containsKey(operation.key())) {
          ctl.addSubcommand(operation.key(), subcommand(ctl, operation));
        }
      }
      return ctl;
    }

    private static CommandSpec subcommand(CommandSpec ctl, Operation operation) {
      Callable<Integer> call =
          () ->
              ((CtlCommand) ctl.userObject())
                  .perform(operation, ctl.commandLine().getParseResult().subcommand());
      CommandSpec command = CommandSpec.wrapWithoutInspection(call);
      command.usageMessage().description(operation.summary());
      for (Parameter parameter : operation.parameters()) {
        if (parameter == Parameter.SETTINGS) {
          command.addPositional(
              PositionalParamSpec.builder()
                  .paramLabel("KNOB=VALUE")
                  .arity("1..*")
                  .type(String[].class)
                  .description("Such as duty_percent=5.")
                  .build());
        } else {
          command.addOption(
              OptionSpec.builder(flag(parameter))
                  .paramLabel(parameter.name())
                  .type(parameter.type() == Parameter.Type.BOOLEAN ? boolean.class : String.class)
                  .description(parameter.description())
                  .build());
        }
      }
      return command;
    }
  }
}
