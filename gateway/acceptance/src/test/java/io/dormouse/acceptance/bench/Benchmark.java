package io.dormouse.acceptance.bench;

import io.dormouse.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Measures the built product. {@code gateway/acceptance/bench} starts it. */
public final class Benchmark {
  private Benchmark() {}

  /** One part of the benchmark, which works in a folder of its own and prints its figures. */
  @FunctionalInterface
  private interface Row {
    void run(Path folder) throws Exception;
  }

  public static void main(String[] arguments) throws Exception {
    Map<String, Row> rows = new LinkedHashMap<>();
    rows.put("throughput", Throughput::againstInflux);
    rows.put("text", Throughput::ofTextPayloads);
    rows.put("node-red", Throughput::againstNodeRed);
    rows.put("signed", Throughput::ofSignedFrames);
    rows.put("scale", Throughput::byFleetSize);
    rows.put("latency", Latency::run);
    rows.put("idle", Footprint::whileIdle);
    rows.put("start", Footprint::ofStart);
    rows.put("history", Queries::run);
    rows.put("journal", Stores::run);
    rows.put("month", Month::run);
    List<String> chosen = List.copyOf(arguments.length == 0 ? rows.keySet() : List.of(arguments));
    if (!rows.keySet().containsAll(chosen)) {
      System.err.println("bench: the rows are " + String.join(", ", rows.keySet()));
      System.exit(2);
    }
    // On the project's disk, since the temporary folder may be in memory.
    Path parent = Files.createDirectories(Project.root().toAbsolutePath().resolve("target/bench"));
    for (String name : chosen) {
      System.out.println(name);
      Path folder = Files.createTempDirectory(parent, name);
      rows.get(name).run(folder);
      delete(folder);
    }
  }

  static void delete(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  static void print(String measure, String format, Object... figures) {
    System.out.printf("  %-44s %s%n", measure, String.format(Locale.ROOT, format, figures));
  }

  /** The gateway's JVM options, with the user's own, such as a profiler's, on top. */
  static String javaOptions(String options) {
    return options + " " + System.getenv().getOrDefault("JAVA_OPTS", "");
  }
}
