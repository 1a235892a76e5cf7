package io.dormouse.gateway.cli;

import io.dormouse.config.BadInputException;
import io.dormouse.config.schema.Secret;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.radios.RadioStack;
import io.dormouse.gateway.simulation.MemoryRecorder;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.capture.Replay;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The loop runs on state in memory, so a live gateway's replay counters and history are safe. */
@Command(
    name = "replay",
    description = {
      "Plays a capture through the gateway, and prints its readings, reports, proposals and alerts.",
      "It opens no radio, server or data folder."
    })
final class ReplayCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "PCAP", arity = "1..*", description = "Captures, the oldest first.")
  private List<Path> files;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The settings, for the site key, policy, scales and thresholds.")
  private @Nullable Path config;

  @Option(names = "--policy", paramLabel = "NAME", description = "Try this policy instead.")
  private @Nullable String policy;

  @Option(names = "--json", description = "Print a line of JSON for each entry.")
  private boolean json;

  @Override
  public Integer call() {
    Settings settings =
        config == null ? Settings.parse("radios: [{type: simulated}]") : Settings.read(config);
    Secret secret = settings.security().siteKey();
    SiteKey siteKey = secret == null ? null : SiteKey.parse(secret.reveal());
    Replay replay = new Replay(files);
    Replay.Summary summary;
    Map<String, Long> counts;
    try (ControlLoop loop =
        new ControlLoop(
            settings, replay.scheduler(), new MemoryRecorder(this::print), Runnable::run)) {
      // Nodes of the past cannot obey.
      loop.switchMode(Mode.OBSERVE);
      choosePolicy(loop);
      Coordinator radio = new XBeeCoordinator(replay.link(), replay.scheduler());
      loop.attach(
          "replay",
          new RadioStack(radio, siteKey, DurableMap.inMemory(), DurableMap.inMemory(), loop));
      summary = replay.play();
      counts = loop.parts().counters().totals();
    }
    spec.commandLine().getOut().flush();
    summarise(summary, counts, siteKey != null);
    return 0;
  }

  private void choosePolicy(ControlLoop loop) {
    try {
      if (policy != null) {
        loop.switchPolicy(policy);
      }
    } catch (IllegalArgumentException e) {
      throw new BadInputException("--policy: " + e.getMessage(), e);
    }
  }

  private void print(Entry entry) {
    if (entry.kind() == Entry.Kind.NODE_STATE) {
      return;
    }
    String kind = entry.kind().name().toLowerCase(Locale.ROOT);
    Map<String, Object> values = new LinkedHashMap<>(new TreeMap<>(entry.tags()));
    values.putAll(new TreeMap<>(entry.fields()));
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      Map<String, @Nullable Object> line = new LinkedHashMap<>();
      line.put("time", entry.time());
      line.put("entry", kind);
      line.put("node", entry.node());
      line.putAll(values);
      out.println(Json.write(line));
    } else {
      StringJoiner line = new StringJoiner(" ");
      line.add(entry.time().toString()).add(Objects.toString(entry.node(), "-")).add(kind);
      values.forEach((name, value) -> line.add(name + "=" + Json.write(value)));
      out.println(line);
    }
  }

  private void summarise(Replay.Summary summary, Map<String, Long> counts, boolean hasKey) {
    PrintWriter err = spec.commandLine().getErr();
    summary.damage().forEach(err::println);
    long rejected =
        counts.entrySet().stream()
            .filter(count -> count.getKey().startsWith("frames_"))
            .mapToLong(Map.Entry::getValue)
            .sum();
    err.printf(
        "%d frames, %d of them for the gateway, which rejected %d%n",
        summary.frames(), summary.played(), rejected);
    long unreadable = counts.getOrDefault("payloads_unreadable", 0L);
    if (unreadable > 0) {
      err.println(unreadable + " payloads could not be read: name their layout with --config");
    }
    if (rejected > 0 && !hasKey) {
      err.println("Frames of Dormouse nodes need the site key: name the settings with --config");
    }
    err.flush();
  }
}
