package io.dormouse.acceptance.faults;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Reading;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.Mosquitto;
import java.io.IOException;
import java.io.Writer;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** In a heap of 128 MB, each input is taken whole, or is refused under a stated limit. */
class BoundedMemoryIT {
  private static final String SMALL_HEAP = "-Xmx128m";
  private static final int NAMES = 400_000;
  private static final int NAMES_PER_FRAME = 8;
  private static final int FIRST_STOCK_NODE = 0x1000;
  private static final String SCENARIO =
      "duration: 1min\ntraffic: [{from: all, every: 5min}]\ntopology: %s\n";

  @TempDir Path folder;

  @Test
  void stockNodesSendEndlessChannelNamesFromEndlessAddresses() {
    int admitted = 20_000;
    int namesPerNode = 3 * NAMES_PER_FRAME; // 480,000 in all
    try (SerialField field = new SerialField(folder);
        GatewayProcess gateway =
            new GatewayProcess(folder, field.port(), "", SMALL_HEAP).awaitRadio()) {
      int frames = (admitted + 1000) * 3;
      field.flood(
          SerialField.chunks(
              IntStream.range(0, frames).mapToObj(i -> line(FIRST_STOCK_NODE + i / 3, i))));
      awaitCount(gateway, "frames_not_admitted", 3000);
      awaitCount(gateway, "readings", 3 * admitted);

      // One node goes on alone. It may bring 64 channels in all.
      int last = FIRST_STOCK_NODE + admitted - 1;
      field.flood(
          SerialField.chunks(IntStream.range(0, 1000).mapToObj(i -> line(last, frames + i))));
      awaitCount(gateway, "values_skipped", 1000 * NAMES_PER_FRAME - (64 - namesPerNode));

      assertThat(gateway.child().output())
          .contains("stock-nodes.max-channels", "gateway.max-nodes");
      assertThat(gateway.child().terminate()).isZero();
    }
  }

  @Test
  void dormouseNodesSendEndlessChannelNamesAndAllAreKept() {
    int frames = NAMES / NAMES_PER_FRAME;
    String settings = "mqtt: {url: '%s', home-assistant: true}\n";
    try (Mosquitto broker = new Mosquitto(folder);
        SerialField field = new SerialField(folder);
        GatewayProcess gateway =
            new GatewayProcess(folder, field.port(), settings.formatted(broker.url()), SMALL_HEAP)
                .awaitRadio()) {
      // A thousand nodes send 64 names each, and then one sends all the rest.
      field.run(
          () ->
              IntStream.range(0, frames)
                  .forEach(i -> field.crowd().node(i < 8000 ? 1 + i / 8 : 1).read(values(i))));
      gateway.child().awaitOutput("no more channels are described to Home Assistant");
      awaitCount(gateway, "readings", frames);
      assertThat(gateway.child().terminate()).isZero();
      gateway.start();
      gateway.awaitRadio();

      HttpResponse<String> history = gateway.send("GET", "/api/nodes/0001/history", "");

      assertThat(history.statusCode()).isEqualTo(400);
      assertThat(history.body()).contains("ask for a shorter time", "the limit of");
      assertThat(gateway.get("/api/nodes/0002/history").get("readings")).hasSize(64);
    }
  }

  @Test
  void forecastsFromAMillionRows() throws IOException {
    Path file =
        write(
            "voltages.csv",
            "time,node,voltage_v\n",
            1_000_000,
            i -> (1_735_689_600 + 6 * i) + ",n" + i % 10 + "," + (31_000 - i / 250) + "e-4\n");

    assertThat(run(0, "forecast", file.toString(), "--cutoff", "2.4V", "--json").lines())
        .hasSize(10)
        .allMatch(line -> line.matches(".*\"days_left\":5\\d\\..*"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"simulate", "compare"})
  void refusesToSimulate65534Nodes(String command) throws IOException {
    Path file = scenario("{kind: chain, nodes: 65534, spacing: 20m, range: 25m}");

    assertThat(run(2, command, file.toString()))
        .contains("65534 nodes are more than the limit of", "-Xmx");
  }

  @Test
  void refusesSettingsWithMoreValuesThanFit() throws IOException {
    Path file =
        write(
            "site.yaml",
            "radios: [{type: simulated}]\nnodes:\n",
            110_000,
            i -> " '%016x': {name: n}\n".formatted(i + 1));

    assertThat(run(2, "check-config", file.toString())).contains("more than the limit of", "-Xmx");
  }

  private static XBeeFrame line(int address, int number) {
    String text =
        values(number).stream()
            .map(value -> value.channel() + "=1")
            .collect(Collectors.joining(" ", "", "\n"));
    return XBeeFrame.of(FrameType.RECEIVE_16, text.getBytes(US_ASCII))
        .withNode(NodeId.ofShort(address));
  }

  /** Each number gives names of its own, all of five letters. */
  private static List<Reading.Value> values(int number) {
    List<Reading.Value> values = new ArrayList<>();
    for (int i = 0; i < NAMES_PER_FRAME; i++) {
      StringBuilder name = new StringBuilder();
      for (int rest = number * NAMES_PER_FRAME + i; name.length() < 5; rest /= 26) {
        name.append((char) ('a' + rest % 26));
      }
      values.add(new Reading.Value(name.toString(), 1));
    }
    return values;
  }

  private static void awaitCount(GatewayProcess gateway, String counter, int expected) {
    gateway.await("/api/status", "/counters/" + counter, count -> count.asInt() == expected);
  }

  private Path scenario(String topology) throws IOException {
    return Files.writeString(folder.resolve("scenario.yaml"), SCENARIO.formatted(topology));
  }

  private Path write(String name, String head, int lines, IntFunction<String> line)
      throws IOException {
    Path file = folder.resolve(name);
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(head);
      for (int i = 0; i < lines; i++) {
        out.write(line.apply(i));
      }
    }
    return file;
  }

  private String run(int status, String... arguments) {
    try (Child command =
        Child.dormouse(folder.resolve("command.log"), Map.of("JAVA_OPTS", SMALL_HEAP), arguments)) {
      assertThat(command.awaitExit()).as(command.output()).isEqualTo(status);
      return command.output();
    }
  }
}
