package io.dormouse.radio.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.config.BadInputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;

/**
 * The ns-3 harness as a child process that takes orders and answers in lines. ns-3 is under the
 * GPL, so the harness is built on the user's machine and is in none of our packages.
 */
final class Ns3Process implements AutoCloseable {
  private static final String FOLDER = "radio-adapter/firmware";
  private static final String PACKAGES = "make g++ libns3-dev libssl-dev";
  private static final int LINES_OF_A_FAILED_BUILD = 15;

  private final Process process;
  private final Writer orders;
  private final BufferedReader answers;

  Ns3Process(Path checkout) {
    try {
      process = new ProcessBuilder(build(checkout).toString()).start();
    } catch (IOException e) {
      throw new UncheckedIOException(
          "cannot build or start the ns-3 harness: " + e.getMessage() + needs(), e);
    }
    orders = process.outputWriter(UTF_8);
    answers = process.inputReader(UTF_8);
  }

  /** It waits in a buffer until an answer is wanted. */
  void order(Object... words) {
    try {
      orders.write(
          Arrays.stream(words).map(String::valueOf).collect(Collectors.joining(" ", "", "\n")));
    } catch (IOException e) {
      throw stopped();
    }
  }

  /** The words of the next line. */
  String[] answer() {
    try {
      orders.flush();
      String line = answers.readLine();
      if (line != null) {
        return line.split(" ", -1);
      }
    } catch (IOException e) {
      throw stopped();
    }
    throw stopped();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private IllegalStateException stopped() {
    String lastWords = process.errorReader(UTF_8).lines().collect(Collectors.joining("\n"));
    return new IllegalStateException(
        "the ns-3 harness has stopped with status "
            + process.onExit().join().exitValue()
            + ": "
            + lastWords);
  }

  /** A file lock keeps out other processes, but not this one's other threads. */
  private static synchronized Path build(Path checkout) throws IOException {
    Path folder = checkout.resolve(FOLDER);
    if (!Files.isRegularFile(folder.resolve("Makefile"))) {
      throw new BadInputException("ns-3 needs a checkout of Dormouse, but there is no " + folder);
    }
    Path built = Files.createDirectories(folder.resolve("build"));
    try (FileChannel lock =
        FileChannel.open(
            built.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      lock.lock();
      if (!Files.exists(built.resolve("dormouse-ns3"))) {
        LoggerFactory.getLogger(Ns3Process.class)
            .info("building the ns-3 harness, which takes about a minute");
      }
      Process make =
          new ProcessBuilder("make", "-s", "-j2", "ns-3")
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .start();
      List<String> output = make.inputReader(UTF_8).lines().toList();
      if (make.onExit().join().exitValue() != 0) {
        throw new IOException(
            output.stream()
                .limit(LINES_OF_A_FAILED_BUILD)
                .collect(Collectors.joining("\n", "\n", "")));
      }
    }
    return built.resolve("dormouse-ns3");
  }

  private static String needs() {
    return "\nIt needs ns-3.37 and OpenSSL 3. On Debian 12: sudo apt-get install " + PACKAGES;
  }
}
