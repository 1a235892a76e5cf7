package io.dormouse.acceptance.load;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.History;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.Loopback;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** {@code dormouse run} on a serial port, with its API on loopback. */
public final class GatewayProcess implements AutoCloseable {
  private static final String TOKEN = "a-token-for-tests-only";

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final int httpPort = Loopback.freePort();
  private final Path folder;
  private final Path settings;
  private final Map<String, String> environment;
  private Child child;
  private int starts;

  /** Launches it, with the data directory {@code data} in the folder. */
  public GatewayProcess(Path folder, Path port, String moreSettings, String javaOptions) {
    this(Project.launcher(), folder, port, moreSettings, javaOptions);
  }

  /** The same, with the launcher of any build. */
  public GatewayProcess(
      Path launcher, Path folder, Path port, String moreSettings, String javaOptions) {
    this(launcher, folder, port, moreSettings, Map.of("JAVA_OPTS", javaOptions));
  }

  /** The same, with these environment variables. */
  public GatewayProcess(
      Path folder, Path port, String moreSettings, Map<String, String> environment) {
    this(Project.launcher(), folder, port, moreSettings, environment);
  }

  private GatewayProcess(
      Path launcher, Path folder, Path port, String moreSettings, Map<String, String> environment) {
    this.folder = folder;
    this.environment = environment;
    String text =
        """
        gateway: {id: load}
        data-dir: data
        radios: [{type: xbee, port: '%s', baud: 115200}]
        security: {site-key: '%s'}
        http: {listen: '%s:%d', token: %s}
        """
            .formatted(port, Crowd.SITE_KEY, Loopback.HOST, httpPort, TOKEN);
    try {
      settings = Files.writeString(folder.resolve("dormouse.yaml"), text + moreSettings);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    start(launcher);
  }

  /** Launches this checkout's build on the same settings and data. */
  public void start() {
    start(Project.launcher());
  }

  private void start(Path launcher) {
    child =
        Child.dormouse(
            launcher,
            folder.resolve("gateway-" + ++starts + ".log"),
            environment,
            "run",
            "--config",
            settings.toString());
  }

  /** Waits until the gateway has identified its radio. */
  public GatewayProcess awaitRadio() {
    child.awaitOutput(" is up: ");
    child.awaitUntil(() -> Loopback.isListening(httpPort));
    return this;
  }

  /** Waits until the answer to a GET has, at a JSON pointer, what is wanted. */
  public void await(String path, String pointer, Predicate<JsonNode> wanted) {
    child.awaitUntil(() -> wanted.test(get(path).at(pointer)));
  }

  /** Replaces some text in the settings file, and waits until the gateway has taken the change. */
  public void reload(String text, String replacement) throws IOException {
    child.awaitOutput(" is running"); // Only then does it heed the signal.
    int before = get("/api/audit").size();
    Files.writeString(settings, Files.readString(settings).replace(text, replacement));
    Child.start(folder.resolve("kill.log"), "sh", "-c", "kill -USR1 " + child.pid()).awaitExit();
    await("/api/audit", "", audit -> audit.size() > before);
  }

  /** Makes every write of the process to a file fail, or lifts that. */
  public void refuseWrites(boolean refuse) {
    String limit = refuse ? "--fsize=0:" : "--fsize=unlimited:";
    Child prlimit =
        Child.start(folder.resolve("prlimit.log"), "prlimit", "--pid=" + child.pid(), limit);
    assertThat(prlimit.awaitExit()).as(prlimit::output).isZero();
  }

  public Child child() {
    return child;
  }

  /** Opens the console, signed in. */
  public String consoleLink() {
    return "http://" + Loopback.HOST + ":" + httpPort + "/#token=" + TOKEN;
  }

  public Path settings() {
    return settings;
  }

  public Path dataDirectory() {
    return folder.resolve("data");
  }

  /** The readings' values in a stopped gateway's journal, which must be sound. */
  public Set<Integer> readingsOnDisk() throws IOException {
    // In a copy, so that the gateway itself has to recover from what a kill left.
    Path copy = Files.createTempDirectory(folder, "copy");
    for (String name : List.of("journal.db", "journal.db-wal", "journal.db-recent")) {
      if (Files.exists(dataDirectory().resolve(name))) {
        Files.copy(dataDirectory().resolve(name), copy.resolve(name));
      }
    }
    try (Journal journal =
        Journal.open(copy, Settings.read(settings).journal(), new VirtualScheduler())) {
      assertThat(journal.vitals().problem()).isNull();
      return journal
          .history()
          .newest(History.Query.of(Entry.Kind.READING, null), Integer.MAX_VALUE)
          .stream()
          .map(entry -> ((Double) entry.fields().get("value")).intValue())
          .collect(Collectors.toSet());
    }
  }

  public JsonNode get(String path) {
    return call("GET", path, "");
  }

  /** Fails unless the answer is a success. */
  public JsonNode call(String method, String path, String json) {
    HttpResponse<String> response = send(method, path, json);
    assertThat(response.statusCode())
        .as("%s %s: %s", method, path, response.body())
        .isBetween(200, 299);
    try {
      return new ObjectMapper().readTree(response.body());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the answer, whatever its status. */
  public HttpResponse<String> send(String method, String path, String json) {
    return send(
        request(path)
            .header("Authorization", "Bearer " + TOKEN)
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(json)));
  }

  public HttpResponse<String> getWithoutToken(String path) {
    return send(request(path));
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create("http://" + Loopback.HOST + ":" + httpPort + path));
  }

  private HttpResponse<String> send(HttpRequest.Builder request) {
    return http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString()).join();
  }

  /** Sends SIGKILL. */
  @Override
  public void close() {
    child.close();
  }
}
