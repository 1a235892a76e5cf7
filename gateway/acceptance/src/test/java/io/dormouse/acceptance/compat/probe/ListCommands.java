package io.dormouse.acceptance.compat.probe;

import io.dormouse.gateway.cli.Main;
import java.util.List;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Prints every command, and what each of its flags and positionals takes. */
public final class ListCommands {
  /** Parts a command from an argument that it cannot do without. */
  public static final String REQUIRES = " requires ";

  private static final Set<Class<?>> WHOLE =
      Set.of(int.class, Integer.class, long.class, Long.class);
  private static final Set<Class<?>> FRACTIONAL = Set.of(double.class, Double.class);

  private ListCommands() {}

  public static void main(String[] arguments) {
    describe("dormouse", new CommandLine(Main.class).getCommandSpec());
  }

  private static void describe(String command, CommandSpec spec) {
    System.out.println(command + " is a command");
    for (OptionSpec option : spec.options()) {
      List.of(option.names()).forEach(name -> describe(command, name, option));
    }
    for (PositionalParamSpec positional : spec.positionalParameters()) {
      describe(command, "positional " + (positional.index().min() + 1), positional);
    }
    spec.subcommands().forEach((name, sub) -> describe(command + " " + name, sub.getCommandSpec()));
  }

  /** An argument that comes to take more only adds lines. */
  private static void describe(String command, String name, ArgSpec argument) {
    String subject = command + " " + name;
    if (argument.required()) {
      System.out.println(command + REQUIRES + name);
    }
    for (int count = 0; count <= 2; count++) {
      if (argument.arity().contains(count)) {
        System.out.println(subject + " takes " + count + " value(s)");
      }
    }
    if (argument.arity().max() > 0) {
      valuesOf(argument).forEach(value -> System.out.println(subject + " takes " + value));
    }
    if (argument.isMultiValue()) {
      System.out.println(subject + " may be repeated");
    }
    if (!argument.splitRegex().isEmpty()) {
      System.out.println(subject + " is split at " + argument.splitRegex());
    }
    if (argument.defaultValue() != null) {
      System.out.println(subject + " defaults to " + argument.defaultValue());
    }
  }

  private static List<String> valuesOf(ArgSpec argument) {
    Class<?> type = argument.auxiliaryTypes()[0];
    if (type.isEnum()) {
      return argument.typeInfo().getEnumConstantNames();
    } else if (WHOLE.contains(type)) {
      return List.of("a whole number");
    } else if (FRACTIONAL.contains(type)) {
      return List.of("a whole number", "a fraction");
    }
    return List.of("a whole number", "a fraction", "text");
  }
}
