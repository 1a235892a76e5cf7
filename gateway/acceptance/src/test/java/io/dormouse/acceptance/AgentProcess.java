package io.dormouse.acceptance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/** The C agent's host program, with what it has printed so far. */
public final class AgentProcess implements AutoCloseable {
  private final Process process;
  private final PrintWriter input;
  private final Thread reader;
  private final Queue<String> lines = new ConcurrentLinkedQueue<>();
  private final BlockingQueue<String> stamped = new LinkedBlockingQueue<>();

  /** Starts a node, which hands each frame that it sends to {@code air}. */
  public AgentProcess(
      Path program, NodeId id, String key, Path flash, BiConsumer<NodeId, byte[]> air)
      throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(program.toString(), id.toString(), flash.toString());
    builder.environment().put("DORMOUSE_NODE_KEY", key);
    process = builder.redirectErrorStream(true).start();
    input = new PrintWriter(process.getOutputStream(), true, UTF_8);
    reader = new Thread(() -> process.inputReader().lines().forEach(line -> take(line, air)));
    reader.start();
  }

  /** Builds today's host program, and returns its path. */
  static Path build(Path logs) {
    Path agent = Project.root().resolve("radio-adapter/agent");
    Child make = Child.start(logs.resolve("make.log"), "make", "-C", agent.toString());
    assertThat(make.awaitExit()).as(make.output()).isZero();
    return agent.resolve("build/dormouse-node");
  }

  public void tell(String line) {
    input.println(line);
  }

  public void hear(NodeId from, byte[] frame) {
    tell("frame " + from + " " + HexFormat.of().formatHex(frame));
  }

  /** Returns the frame as it leaves a queue in which it has waited so long. */
  byte[] stamp(byte[] frame, Duration waited) {
    tell("stamp " + waited.toMillis() + " " + HexFormat.of().formatHex(frame));
    try {
      String hex = stamped.poll(30, TimeUnit.SECONDS);
      assertThat(hex).as(() -> String.join("\n", lines)).isNotNull();
      return HexFormat.of().parseHex(hex);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  /** Returns once the program has acted on all that it was told. */
  void awaitIdle() {
    stamp(new byte[0], Duration.ZERO);
  }

  /** The rest of each line that starts like this, oldest first. */
  public List<String> printed(String start) {
    return lines.stream()
        .filter(line -> line.startsWith(start + " "))
        .map(line -> line.substring(start.length() + 1))
        .toList();
  }

  private void take(String line, BiConsumer<NodeId, byte[]> air) {
    String[] words = line.split(" ", -1);
    if (words[0].equals("frame")) {
      air.accept(NodeId.parse(words[1]), HexFormat.of().parseHex(words[2]));
    } else if (words[0].equals("stamped")) {
      stamped.add(words[1]);
    } else {
      lines.add(line);
    }
  }

  /** Fails if a sanitizer has found anything. */
  @Override
  public void close() throws InterruptedException {
    input.close();
    if (!process.waitFor(30, TimeUnit.SECONDS)) {
      process.destroyForcibly();
    }
    reader.join();
    assertThat(process.waitFor()).as(String.join("\n", lines)).isZero();
  }
}
