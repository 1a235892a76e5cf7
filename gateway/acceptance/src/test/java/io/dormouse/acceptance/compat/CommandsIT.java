package io.dormouse.acceptance.compat;

import static io.dormouse.acceptance.compat.probe.ListCommands.REQUIRES;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.acceptance.compat.probe.ListCommands;
import io.dormouse.acceptance.compat.probe.Trees;
import io.dormouse.acceptance.load.Crowd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

class CommandsIT {
  /** I/O samples, a payload, a modem status, an AT reply, a delivery status and a bad checksum. */
  private static final String XBEE_FRAMES =
      "7e000a83002a3c0001020001cc46 7e000781002a3c00686947 7e00028a0075 7e000688014348000cdf"
          + " 7e000389010075 7e00028a0000";

  /** A received payload, and a reset. */
  private static final String SPINEL_FRAMES =
      "7e8006710d00418801323300002a006869da80c48000000a000cff000000000000000001000028d07e"
          + " 7e80060070ee747e";

  private static final String SCENARIO =
      """
      duration: 5min
      topology: {kind: chain, nodes: 3, spacing: 20m, range: 30m}
      mac: {duty: 10%}
      traffic: [{from: all, every: 20s}]
      """;

  @TempDir Path folder;

  @EachRelease
  void everyCommandTakesWhatItTook(Build release) throws Exception {
    List<String> released = release.probe(folder, ListCommands.class);
    List<String> today = Build.TODAY.probe(folder, ListCommands.class);

    Facts.of(released.stream().filter(line -> !line.contains(REQUIRES)).toList())
        .assertKeptBy(Facts.of(today), release);
    Facts.assertNone(
        "Today's build requires arguments that " + release + " did not",
        today.stream()
            .filter(line -> line.contains(REQUIRES) && !released.contains(line))
            .filter(line -> released.contains(line.split(REQUIRES)[0] + " is a command"))
            .toList());
  }

  @EachRelease
  void jsonOutputKeepsItsKeys(Build release) throws Exception {
    String scenario = write("scenario.yaml", List.of(SCENARIO));
    String voltages = write("voltages.csv", voltages());
    String settings =
        write(
            "settings.yaml",
            List.of(
                "radios: [{type: simulated}]",
                "security: {site-key: %s}".formatted(Crowd.SITE_KEY)));

    Facts.assertKept(
        release,
        build -> {
          String out = "--out=" + Files.createTempDirectory(folder, "out");
          Facts facts = new Facts();
          note(facts, build, "decode --radio=xbee", XBEE_FRAMES);
          note(facts, build, "decode --radio=spinel", SPINEL_FRAMES);
          note(facts, build, "simulate", scenario, "--policy=uddc");
          note(
              facts, build, "compare", scenario, "--policies=fixed", "--seeds=1", "--loads=1", out);
          note(facts, build, "forecast", voltages, "--cutoff=2.4V");
          note(facts, build, "keys site");
          note(facts, build, "keys node", "--config=" + settings, "002a");
          return facts;
        });
  }

  private void note(Facts facts, Build build, String command, String... more) throws IOException {
    String[] arguments =
        Stream.concat(Stream.of((command + " --json").split(" ")), Stream.of(more))
            .toArray(String[]::new);
    List<String> lines =
        build.run(folder, arguments).stream().filter(line -> line.startsWith("{")).toList();
    assertThat(lines).as("the JSON lines of %s from %s", command, build).isNotEmpty();
    lines.forEach(line -> facts.addShape("dormouse " + command, Trees.parse(line)));
  }

  /** One battery that falls steadily, and one of which too little is known. */
  private static List<String> voltages() {
    Instant start = Instant.parse("2025-01-01T00:00:00Z");
    List<String> rows = new ArrayList<>(List.of("time,node,voltage_v", start + ",0002,3.0"));
    for (int hour = 0; hour < 480; hour++) {
      rows.add(start.plus(Duration.ofHours(hour)) + ",0001," + (3000 - hour) / 1000.0);
    }
    return rows;
  }

  private String write(String name, List<String> lines) throws IOException {
    return Files.write(folder.resolve(name), lines).toString();
  }
}
