package io.dormouse.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.analytics.model.Durations;
import io.dormouse.config.BadInputException;
import io.dormouse.config.Resources;
import io.dormouse.config.schema.Unit;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.Gateway;
import io.dormouse.gateway.api.Tokens;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.ops.Operation;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code dormouse demo}. */
@Command(
    name = "demo",
    description = "Run the whole gateway on a simulated field. It needs no hardware or server.")
final class DemoCommand implements Callable<Integer> {

  /** By then the built-in site's clusters have merged and its burst is over. */
  private static final Duration AUTO_AFTER = Duration.ofSeconds(45);

  private static final Duration BEAT = Duration.ofSeconds(1);

  @Spec private CommandSpec spec;

  @Option(
      names = "--exit-after",
      paramLabel = "TIME",
      description = "Stop after this long, such as 30s.")
  private @Nullable String exitAfter;

  @Option(names = "--influx", paramLabel = "URL", description = "Also stream to this InfluxDB.")
  private @Nullable String influx;

  @Option(
      names = "--mqtt",
      paramLabel = "URL",
      description = "Also publish to this broker, and obey it.")
  private @Nullable String mqtt;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      defaultValue = "127.0.0.1:0",
      description = "Where the console is served. Default: a free port on loopback.")
  private String listen;

  @Option(
      names = "--token",
      defaultValue = "${env:DORMOUSE_TOKEN}",
      description = "The console's token. Default: DORMOUSE_TOKEN, or a random one.")
  private @Nullable String token;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Duration length = length();
    // The narrator says all that the log would, and more readably.
    System.getProperties()
        .putIfAbsent("org.slf4j.simpleLogger.log.io.dormouse.gateway.watch", "error");
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.io.dormouse", "warn");
    SignalQueue signals = new SignalQueue();
    String secret = token == null || token.isEmpty() ? Tokens.generate() : token;
    DemoNarrator narrator = new DemoNarrator(spec.commandLine().getOut());
    Path dataDir = Files.createTempDirectory("dormouse-demo");
    try (Gateway gateway =
        Gateway.start(
            settings(dataDir, secret, false),
            new Gateway.Extras(Map.of("terminal", narrator), () -> {}))) {
      narrator.introduce(
          gateway.console().orElseThrow().resolve("#token=" + URLEncoder.encode(secret, UTF_8)));
      boolean auto = false;
      while (narrator.elapsed().compareTo(length) < 0 && signals.await(BEAT).isEmpty()) {
        if (!auto && narrator.elapsed().compareTo(AUTO_AFTER) >= 0) {
          auto = true;
          narrator.say(
              "policy", "uddc hands over to auto, which plans for the longest battery life");
          gateway.reconfigure(settings(dataDir, secret, true));
        }
        narrator.follow(
            Json.toTree(
                gateway
                    .operations()
                    .perform(Operation.STATUS, Map.of(), new Audit.Caller("demo", "cli"))));
      }
    } finally {
      delete(dataDir);
    }
    return 0;
  }

  private Duration length() {
    try {
      return exitAfter == null
          ? ChronoUnit.FOREVER.getDuration()
          : Durations.ofSeconds(Unit.SECONDS.parse(exitAfter));
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          "--exit-after: expected a time such as 30s or 5min, but got '" + exitAfter + "'", e);
    }
  }

  private Settings settings(Path dataDir, String secret, boolean auto) {
    Map<String, Object> sections = new LinkedHashMap<>();
    sections.put("data-dir", dataDir.toString());
    sections.put("http", Map.of("listen", listen, "token", secret));
    sections.put(
        "control",
        Map.of(
            "policy",
            auto ? "auto" : "uddc",
            "interval",
            "500ms",
            "retry",
            "4s",
            "airtime",
            "20%"));

    if (influx != null) {
      sections.put("influx", Map.of("url", influx));
    }
    if (mqtt != null) {
      sections.put("mqtt", Map.of("url", mqtt, "commands", true));
    }
    StringBuilder yaml = new StringBuilder(Resources.text(DemoCommand.class, "demo.yaml"));
    sections.forEach(
        (key, value) -> yaml.append(key).append(": ").append(Json.write(value)).append('\n'));
    return Settings.parse(yaml.toString());
  }

  private static void delete(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
