package io.dormouse.acceptance.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.testbed.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Compiles a release's host program, which stands for a user's firmware, with any build's agent.
 */
final class AgentProgram {
  static final String FOLDER = "radio-adapter/agent";

  /** Without -Wextra, which objects to a struct that has gained a member at its end. */
  private static final List<String> OPTIONS =
      List.of(
          "-Wall",
          "-Werror",
          "-pedantic",
          "-fsanitize=address,undefined",
          "-fno-sanitize-recover=all");

  private AgentProgram() {}

  static Path compile(Build release, Build agent, Path scratch) throws IOException {
    Path program = Files.createTempDirectory(scratch, "agent").resolve("node");
    List<String> arguments = new ArrayList<>(OPTIONS);
    arguments.add("-I" + agent.resolve(FOLDER + "/include"));
    arguments.addAll(sources(release.resolve(FOLDER + "/host")));
    arguments.addAll(sources(agent.resolve(FOLDER + "/src")));
    arguments.addAll(List.of("-lcrypto", "-o", program.toString()));
    gcc(
        scratch,
        "The host program of %s, with the agent of %s,".formatted(release, agent),
        arguments);
    return program;
  }

  /** Returns what the compiler printed. */
  static String gcc(Path scratch, String subject, List<String> arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of("gcc", "-std=c99"));
    command.addAll(arguments);
    try (Child gcc = Child.start(Files.createTempFile(scratch, "gcc", ".log"), Map.of(), command)) {
      assertThat(gcc.awaitExit())
          .withFailMessage(() -> subject + " does not compile:\n" + gcc.output())
          .isZero();
      return gcc.output();
    }
  }

  private static List<String> sources(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.map(Path::toString).filter(name -> name.endsWith(".c")).toList();
    }
  }
}
