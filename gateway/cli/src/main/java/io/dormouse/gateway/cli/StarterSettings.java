package io.dormouse.gateway.cli;

import io.dormouse.config.internal.Addresses;
import io.dormouse.config.settings.InfluxSettings;
import io.dormouse.config.settings.MqttSettings;
import io.dormouse.config.settings.RadioSettings;
import io.dormouse.config.yaml.Yaml;
import io.dormouse.radio.probe.Guess;
import io.dormouse.radio.spinel.RcpNetwork;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings file that {@code doctor} prints. Until it is given a radio, it simulates one. */
final class StarterSettings {
  private static final Path BY_ID = Path.of("/dev/serial/by-id");

  private final Map<String, Object> radio = new LinkedHashMap<>(Map.of("type", "simulated"));
  private final Map<String, Object> servers = new LinkedHashMap<>();

  StarterSettings(@Nullable InfluxSettings influx, @Nullable MqttSettings mqtt) {
    if (influx != null) {
      servers.put("influx", Map.of("url", Addresses.shown(influx.url())));
    }
    if (mqtt != null) {
      servers.put("mqtt", Map.of("url", Addresses.shown(mqtt.url())));
    }
  }

  static boolean isRemote(String port) {
    return port.contains("://");
  }

  /** The name that a USB device keeps when the ports are numbered afresh, if it has one. */
  static String lastingName(String device) {
    try (Stream<Path> names = Files.list(BY_ID)) {
      for (Path name : names.sorted().toList()) {
        if (Files.isSameFile(name, Path.of(device))) {
          return name.toString();
        }
      }
      return device;
    } catch (IOException noUsbPorts) {
      return device;
    }
  }

  void radio(String port, Guess guess) {
    radio.put("type", guess.type().name().toLowerCase(Locale.ROOT));
    radio.put("port", (isRemote(port) ? port : lastingName(port)).replace("${", "$${"));
    if (!isRemote(port)) {
      radio.put("baud", String.valueOf(guess.options().baud()));
      radio.put("flow-control", guess.options().rtsCts() ? "rts-cts" : "none");
    }
    if (guess.type() == RadioSettings.Type.SPINEL) {
      radio.put("channel", String.valueOf(RcpNetwork.DEFAULT.channel()));
      radio.put("pan-id", "0x%04x".formatted(RcpNetwork.DEFAULT.panId()));
    }
  }

  @Override
  public String toString() {
    Map<String, Object> file = new LinkedHashMap<>();
    file.put("data-dir", "./data");
    file.put("radios", List.of(radio));
    file.putAll(servers);
    file.put("http", Map.of("listen", "127.0.0.1:8080"));
    String advice =
        radio.containsKey("port")
            ? "# Nodes with the Dormouse agent also need security.site-key; see 'dormouse keys'.\n"
            : "# No radio was probed. For a real one: dormouse doctor --port PORT > dormouse.yaml\n";
    return advice + Yaml.print(file);
  }
}
