package io.dormouse.acceptance.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Loopback;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The usual alternative: a Node-RED flow of serial in, parse, batch and InfluxDB out. */
final class NodeRed {
  /** The flow takes the line in blocks of this size, so the last must be filled up. */
  static final byte[] PADDING = new byte[1024];

  private static final List<String> PACKAGES =
      List.of(
          "node-red@4.1.18", "node-red-node-serialport@2.0.3", "node-red-contrib-influxdb@0.7.0");

  private NodeRed() {}

  static Child start(Path folder, Path port, Influxd influxd) throws IOException {
    Path home = install(folder);
    influxd.query("", "CREATE DATABASE dormouse");
    Path flows = folder.resolve("flows.json");
    new ObjectMapper().writeValue(flows.toFile(), flow(port, influxd));
    Path settings =
        Files.writeString(
            folder.resolve("settings.js"),
            "module.exports = {uiHost: '127.0.0.1', httpAdminRoot: false, httpNodeRoot: false,"
                + " credentialSecret: false, telemetry: {enabled: false}};");
    Child nodeRed =
        Child.start(
            folder.resolve("node-red.log"),
            "node",
            home.resolve("node_modules/node-red/red.js").toString(),
            "--userDir",
            home.toString(),
            "--settings",
            settings.toString(),
            "--port",
            Integer.toString(Loopback.freePort()),
            flows.toString());
    nodeRed.awaitOutput("opened at");
    return nodeRed;
  }

  private static Path install(Path folder) throws IOException {
    Path home = Files.createDirectories(Project.root().toAbsolutePath().resolve("target/node-red"));
    if (!Files.exists(home.resolve("node_modules/.package-lock.json"))) {
      List<String> npm =
          new ArrayList<>(
              List.of(
                  "npm",
                  "install",
                  "--prefix",
                  home.toString(),
                  "--ignore-scripts",
                  "--no-audit",
                  "--no-fund"));
      npm.addAll(PACKAGES);
      Child install = Child.start(folder.resolve("npm.log"), Map.of(), npm);
      assertThat(install.awaitExit()).as(install.output()).isZero();
    }
    return home;
  }

  private static List<Map<String, Object>> flow(Path port, Influxd influxd) throws IOException {
    return List.of(
        Map.of("id", "tab", "type", "tab"),
        Map.of(
            "id",
            "port",
            "type",
            "serial-port",
            "serialport",
            port.toString(),
            "serialbaud",
            115_200,
            "bin",
            "bin",
            "out",
            "count",
            "newline",
            Integer.toString(PADDING.length)),
        Map.of(
            "id",
            "db",
            "type",
            "influxdb",
            "hostname",
            Loopback.HOST,
            "port",
            influxd.port(),
            "database",
            "dormouse"),
        step("in", "serial in", Map.of("serial", "port"), "frames"),
        step("frames", "function", script("frames.js"), "points"),
        step("points", "function", script("points.js"), "batch"),
        step("batch", "function", script("batch.js"), "out"),
        step("out", "influxdb batch", Map.of("influxdb", "db", "precision", "u")));
  }

  private static Map<String, Object> step(
      String id, String type, Map<String, Object> options, String... next) {
    Map<String, Object> node = new HashMap<>(options);
    node.putAll(
        Map.of(
            "id", id, "type", type, "z", "tab", "x", 0, "y", 0, "wires", List.of(List.of(next))));
    return node;
  }

  private static Map<String, Object> script(String name) throws IOException {
    Path file = Project.root().resolve("gateway/acceptance/src/test/node-red").resolve(name);
    return Map.of("func", Files.readString(file), "outputs", 1);
  }
}
