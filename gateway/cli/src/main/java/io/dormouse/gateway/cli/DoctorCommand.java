package io.dormouse.gateway.cli;

import io.dormouse.config.BadInputException;
import io.dormouse.config.internal.Addresses;
import io.dormouse.config.schema.Schema;
import io.dormouse.config.settings.InfluxSettings;
import io.dormouse.config.settings.MqttSettings;
import io.dormouse.config.settings.RadioSettings;
import io.dormouse.config.settings.Settings;
import io.dormouse.config.yaml.Yaml;
import io.dormouse.gateway.sink.ServerCheck;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.link.Links;
import io.dormouse.radio.probe.Finding;
import io.dormouse.radio.probe.Guess;
import io.dormouse.radio.probe.RadioProbe;
import io.dormouse.radio.time.RealScheduler;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Its findings are YAML comments, so that all of its output is a settings file. */
@Command(
    name = "doctor",
    description = {
      "Lists the serial ports, checks a radio and servers, and prints a settings file to start from.",
      "It touches only the port and the servers that it is given."
    })
final class DoctorCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The serial device or tcp://host:port to probe. An RCP is reset by this.")
  private @Nullable String port;

  @Option(names = "--baud", paramLabel = "RATE", description = "Try only this baud rate.")
  private @Nullable Integer baud;

  @Option(names = "--influx", paramLabel = "URL", description = "An InfluxDB server to check.")
  private @Nullable String influxUrl;

  @Option(names = "--mqtt", paramLabel = "URL", description = "An MQTT broker to check.")
  private @Nullable String mqttUrl;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Check the servers of this settings file, with its credentials.")
  private @Nullable Path config;

  private boolean healthy = true;

  @Override
  public Integer call() throws InterruptedException {
    if (baud != null && (port == null || baud < 1200 || baud > 4_000_000)) {
      throw new BadInputException("--baud needs --port, and a rate from 1200 to 4000000");
    }
    Settings given = config == null ? null : Settings.read(config);
    InfluxSettings influx = server("--influx", influxUrl, InfluxSettings.class);
    MqttSettings mqtt = server("--mqtt", mqttUrl, MqttSettings.class);

    StarterSettings starter = new StarterSettings(influx, mqtt);
    listPorts();
    boolean printable = port == null ? given == null : probe(port, starter);
    checkServers(
        influx == null && given != null ? given.influx() : influx,
        mqtt == null && given != null ? given.mqtt() : mqtt);
    if (printable) {
      spec.commandLine().getOut().print("\n" + starter);
      spec.commandLine().getOut().flush();
    }
    return healthy ? 0 : 1;
  }

  private static <T extends Record> @Nullable T server(
      String option, @Nullable String url, Class<T> section) {
    return url == null
        ? null
        : Schema.of(section)
            .read(Yaml.parse(Yaml.print(Map.of("url", url)), option), Path.of(""), Map.of());
  }

  private void listPorts() {
    try {
      Map<String, String> ports = Links.serialPorts();
      say(ports.isEmpty() ? "Serial ports: none found" : "Serial ports:");
      ports.forEach(
          (device, what) -> say("  " + StarterSettings.lastingName(device) + "  " + what));
    } catch (IOException e) {
      fail("Serial ports", e.getMessage());
    }
  }

  /** Says whether there is a radio on the port. */
  private boolean probe(String name, StarterSettings starter) {
    Finding finding = find(name);
    if (finding instanceof Finding.Ready ready) {
      say("Radio: OK: " + ready.description() + ", as " + describe(name, ready.guess()));
      say("Firmware: " + ready.abilities());
      starter.radio(name, ready.guess());
    } else if (finding instanceof Finding.Unfit unfit) {
      fail("Radio", unfit.cause() + " (found as " + describe(name, unfit.guess()) + ")");
      starter.radio(name, unfit.guess());
    } else if (finding instanceof Finding.Nothing nothing) {
      fail("Radio", nothing.cause());
      return false;
    }
    return true;
  }

  private Finding find(String name) {
    List<Guess> guesses =
        StarterSettings.isRemote(name)
            ? Guess.overTcp()
            : baud == null ? Guess.all() : Guess.at(baud);
    CompletableFuture<Finding> finding = new CompletableFuture<>();
    try (RealScheduler scheduler = new RealScheduler("dormouse-doctor")) {
      Function<Guess, ByteLink> links =
          guess -> {
            ByteLink link = Links.to(name, guess.options(), scheduler);
            spec.commandLine().getErr().println("# trying " + describe(name, guess));
            return link;
          };
      return scheduler
          .call(
              () -> {
                RadioProbe.start(scheduler, links, guesses, finding::complete);
                return finding;
              })
          .join();
    }
  }

  private void checkServers(@Nullable InfluxSettings influx, @Nullable MqttSettings mqtt)
      throws InterruptedException {
    if (influx == null && mqtt == null) {
      say("Servers: none given; name them with --influx, --mqtt or --config");
    }
    if (influx != null) {
      check("InfluxDB " + Addresses.shown(influx.url()), () -> ServerCheck.influx(influx));
    }
    if (mqtt != null) {
      check("MQTT " + Addresses.shown(mqtt.url()), () -> ServerCheck.mqtt(mqtt));
    }
  }

  private void check(String server, Check check) throws InterruptedException {
    try {
      say(server + ": OK: " + check.run());
    } catch (IOException e) {
      fail(server, e.getMessage());
    }
  }

  private static String describe(String port, Guess guess) {
    String type = guess.type() == RadioSettings.Type.XBEE ? "xbee" : "spinel";
    return StarterSettings.isRemote(port)
        ? type
        : "%s at %d baud%s"
            .formatted(
                type, guess.options().baud(), guess.options().rtsCts() ? " with RTS/CTS" : "");
  }

  private void fail(String subject, @Nullable String cause) {
    healthy = false;
    say(subject + ": FAILED: " + cause);
  }

  /** Radios and servers word parts of these lines, and must not be able to end the comment. */
  private void say(String line) {
    PrintWriter out = spec.commandLine().getOut();
    out.println("# " + line.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]+", " "));
    out.flush();
  }

  private interface Check {
    String run() throws IOException, InterruptedException;
  }
}
