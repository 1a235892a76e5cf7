package io.dormouse.testbed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A process that a test started, with all its output in one file. */
public final class Child implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  /** Some have half a minute of work, and a busy machine gives them little of its time. */
  private static final Duration PATIENCE_TO_FINISH = Duration.ofMinutes(6);

  private final Process process;
  private final Path log;

  private Child(Process process, Path log) {
    this.process = process;
    this.log = log;
  }

  public static Child start(Path log, String... command) {
    return start(log, Map.of(), List.of(command));
  }

  public static Child start(Path log, Map<String, String> environment, List<String> command) {
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().putAll(environment);
    try {
      return new Child(builder.start(), log);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot start " + command.get(0) + "; is it installed?", e);
    }
  }

  /** Runs the project's launcher. */
  public static Child dormouse(Path log, Map<String, String> environment, String... arguments) {
    return dormouse(Project.launcher(), log, environment, arguments);
  }

  /** Runs the launcher of any build. */
  public static Child dormouse(
      Path launcher, Path log, Map<String, String> environment, String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(launcher.toString());
    command.addAll(List.of(arguments));
    return start(log, environment, command);
  }

  /** Waits for a condition, and fails with the output if the process dies or takes too long. */
  public void awaitUntil(BooleanSupplier ready) {
    awaitUntil(ready, PATIENCE);
  }

  private void awaitUntil(BooleanSupplier ready, Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    for (boolean alive = true; !ready.getAsBoolean(); alive = process.isAlive()) {
      if (!alive || System.nanoTime() > deadline) {
        throw new AssertionError("gave up waiting; the process printed:\n" + output());
      }
      LockSupport.parkNanos(Duration.ofMillis(25).toNanos());
    }
  }

  public void awaitOutput(String text) {
    awaitUntil(() -> output().contains(text));
  }

  public int awaitExit() {
    awaitUntil(() -> !process.isAlive(), PATIENCE_TO_FINISH);
    return process.exitValue();
  }

  public String output() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public long pid() {
    return process.pid();
  }

  /** Sends SIGTERM and returns the exit status. */
  public int terminate() {
    process.destroy();
    awaitUntil(() -> !process.isAlive());
    return process.exitValue();
  }

  /** Sends SIGKILL. */
  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
  }
}
