package io.dormouse.gateway.kura;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.testbed.Child;
import io.dormouse.testbed.Loopback;
import io.dormouse.testbed.Project;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** An OSGi framework in a process of its own, with the bundles that a version of Kura has. */
final class Equinox implements AutoCloseable {
  /** What stands for /var/lib/dormouse, within the working directory. */
  static final String LASTING = "var/lib/dormouse";

  private static final Path TARGET = Project.root().resolve("gateway/kura/target");
  private static final int PATIENCE_MILLIS = 90_000;

  private final Child process;
  private final Socket socket;
  private final BufferedReader replies;

  /**
   * Starts a framework with empty storage, as Kura does.
   *
   * @param runtime a folder of target/runtimes
   * @param folder becomes the working directory
   */
  Equinox(String runtime, Path folder) throws IOException {
    this(runtime, folder, false);
  }

  private Equinox(String runtime, Path folder, boolean withKura) throws IOException {
    List<String> classPath = new ArrayList<>(List.of(TARGET + "/test-classes"));
    List<String> bundles = new ArrayList<>();
    String slf4j = "";
    for (Path jar : jars(runtime)) {
      String name = jar.getFileName().toString();
      boolean isBundle = !name.matches("(org\\.eclipse\\.osgi|slf4j-\\w+)-.*");
      (isBundle ? bundles : classPath).add(jar.toString());
      slf4j = name.startsWith("slf4j-api") ? name.replaceAll("slf4j-api-|\\.jar", "") : slf4j;
    }
    List<String> command = new ArrayList<>(List.of("env", "-C", folder.toString()));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx128m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.add("-Djava.io.tmpdir=" + Files.createDirectories(folder.resolve("tmp")));
    command.addAll(
        List.of("-Dkura=" + withKura, "-Ddormouse.state.dir=" + folder.resolve(LASTING)));
    command.add("-Dorg.slf4j.simpleLogger.showDateTime=true");
    command.addAll(List.of("-cp", String.join(File.pathSeparator, classPath)));
    command.addAll(List.of(OsgiHost.class.getName(), slf4j));
    command.addAll(bundles);
    process = Child.start(folder.resolve("equinox.log"), Map.of(), command);
    process.awaitOutput("Equinox is ready");
    String port = process.output().replaceFirst("(?s).*port (\\d+): Equinox is ready.*", "$1");
    socket = new Socket(Loopback.HOST, Integer.parseInt(port));
    socket.setSoTimeout(PATIENCE_MILLIS);
    replies = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
  }

  /** Starts Kura 5's runtime with {@link KuraServices}, whose data directory is kura/data. */
  static Equinox withKura(Path folder) throws IOException {
    return new Equinox("kura5", folder, true);
  }

  Child process() {
    return process;
  }

  /** Installs or upgrades through DeploymentAdmin, and returns the running bundle's version. */
  String install(Path deploymentPackage) throws IOException {
    return ask("install\t" + deploymentPackage);
  }

  void uninstall() throws IOException {
    ask("uninstall");
  }

  /** Replaces the component's configuration through ConfigAdmin. */
  void configure(Map<String, String> fields) throws IOException {
    StringBuilder command = new StringBuilder("configure");
    fields.forEach((name, value) -> command.append('\t').append(name).append('\t').append(value));
    ask(command.toString());
  }

  /** From now on, ConfigAdmin stores each update but tells nobody. */
  void withholdUpdates() throws IOException {
    ask("withhold");
  }

  /** Passes a command to {@link KuraServices}. */
  List<String> cloud(String command) throws IOException {
    return List.of(ask("cloud\t" + command).split("\t"));
  }

  List<String> threads() throws IOException {
    return List.of(ask("threads").split("\t"));
  }

  /** The files, devices and sockets that the process has open. */
  List<String> descriptors() throws IOException {
    List<String> targets = new ArrayList<>();
    try (Stream<Path> links = Files.list(Path.of("/proc/" + process.pid() + "/fd"))) {
      for (Path link : links.toList()) {
        try {
          targets.add(Files.readSymbolicLink(link).toString());
        } catch (NoSuchFileException closedMeanwhile) {
          // It is no longer open, which is all that is asked.
        }
      }
    }
    return targets;
  }

  int timesLogged(String text) {
    return process.output().split(Pattern.quote(text), -1).length - 1;
  }

  @Override
  public void close() throws IOException {
    try (socket) {
      process.close();
      System.out.print(process.output());
    }
  }

  private String ask(String command) throws IOException {
    new PrintWriter(socket.getOutputStream(), true, UTF_8).println(command);
    String reply = replies.readLine();
    assertThat(reply).as(process::output).isNotNull();
    return reply;
  }

  private static List<Path> jars(String runtime) throws IOException {
    Path runtimes = TARGET.resolve("runtimes");
    try (Stream<Path> common = Files.list(runtimes.resolve("common"));
        Stream<Path> own = Files.list(runtimes.resolve(runtime))) {
      return Stream.concat(common.sorted(), own.sorted()).toList();
    }
  }
}
