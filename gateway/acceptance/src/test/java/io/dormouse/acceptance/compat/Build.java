package io.dormouse.acceptance.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dormouse.testbed.Child;
import io.dormouse.testbed.Project;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** A built source tree: this checkout, or a release from its history. */
record Build(String name, Path folder) {
  static final Build TODAY = new Build("today's build", Project.root());

  private static final String QUICK_START = "-XX:TieredStopAtLevel=1";
  private static final Path MODULE = Project.root().resolve("gateway/acceptance");

  static List<Build> releases() throws IOException {
    return Files.readAllLines(MODULE.resolve("releases")).stream()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .map(line -> line.strip().split("\\s")[0])
        .map(
            commit ->
                new Build(
                    "release " + commit.substring(0, 7),
                    Project.root().resolve("target/releases/" + commit)))
        .toList();
  }

  Path resolve(String path) throws IOException {
    ensureBuilt();
    return folder.resolve(path);
  }

  /** Builds a release, unless run-tests has. Outside CI, one that git lacks skips the test. */
  void ensureBuilt() throws IOException {
    if (!equals(TODAY) && !isBuilt()) {
      // Not a Child, whose patience is too short for a first build that downloads its plugins.
      Process script =
          new ProcessBuilder(MODULE.resolve("build-releases").toString())
              .redirectErrorStream(true)
              .start();
      String output = String.join("\n", script.inputReader().lines().toList());
      assertThat(script.onExit().join().exitValue()).withFailMessage(() -> output).isZero();
      assumeTrue(isBuilt(), output);
    }
  }

  Path launcher() throws IOException {
    return resolve("dormouse");
  }

  /** The jars of the command line, of the modules below it, and of their libraries. */
  List<Path> jars() throws IOException {
    Path main = resolve("gateway/cli/target/lib/dormouse.jar");
    List<Path> jars = new ArrayList<>(List.of(main));
    // The folder itself may still hold the jars of an earlier version.
    try (JarFile jar = new JarFile(main.toFile())) {
      String classPath = jar.getManifest().getMainAttributes().getValue("Class-Path");
      Stream.of(classPath.split(" ")).map(main::resolveSibling).forEach(jars::add);
    }
    return jars;
  }

  /** Runs a {@code dormouse} command, and returns the lines that it printed. */
  List<String> run(Path scratch, String... arguments) throws IOException {
    Path log = Files.createTempFile(scratch, arguments[0], ".log");
    return linesOf(
        Child.dormouse(launcher(), log, Map.of("JAVA_OPTS", QUICK_START), arguments),
        "dormouse " + String.join(" ", arguments));
  }

  /** Runs a program of the package {@code probe} on this build's classes. */
  List<String> probe(Path scratch, Class<?> program, Path... arguments) throws IOException {
    return java(scratch, jars(), program.getName(), arguments);
  }

  List<String> java(Path scratch, List<Path> jars, String mainClass, Path... arguments)
      throws IOException {
    List<String> classPath = new ArrayList<>();
    jars.forEach(jar -> classPath.add(jar.toString()));
    classPath.add(MODULE.resolve("target/test-classes").toString());
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/java",
                QUICK_START,
                "-XX:+UseSerialGC",
                "-Dfile.encoding=UTF-8",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=off",
                "-cp",
                String.join(File.pathSeparator, classPath),
                mainClass));
    Stream.of(arguments).map(Path::toString).forEach(command::add);
    Path log = Files.createTempFile(scratch, "java", ".log");
    return linesOf(Child.start(log, Map.of(), command), mainClass);
  }

  private List<String> linesOf(Child child, String what) {
    try (child) {
      assertThat(child.awaitExit())
          .withFailMessage(
              () -> "With %s, %s failed:%n%s".formatted(name, what, endOf(child.output())))
          .isZero();
      // The JVM says so when it takes options from the environment.
      return child.output().lines().filter(line -> !line.contains("Picked up ")).toList();
    }
  }

  private static String endOf(String output) {
    return output.substring(Math.max(0, output.length() - 5000));
  }

  private boolean isBuilt() {
    return Files.exists(folder.resolve(".built"));
  }

  @Override
  public String toString() {
    return name;
  }
}
