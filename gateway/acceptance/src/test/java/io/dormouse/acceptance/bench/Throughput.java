package io.dormouse.acceptance.bench;

import static io.dormouse.acceptance.bench.Benchmark.print;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.dormouse.acceptance.load.Crowd;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.FrameField;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.Influxd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Floods a serial line with samples, and times them into InfluxDB. */
final class Throughput {
  private static final int NODES = 10_000;
  private static final int WARM_UP = 100_000;
  private static final int SAMPLES = 400_000;
  private static final int POINTS_PER_WRITE = 5000;

  private Throughput() {}

  /** Makes the frames of samples {@code from} up to {@code to}. */
  @FunctionalInterface
  private interface Source {
    Stream<XBeeFrame> frames(int from, int to);
  }

  static void againstInflux(Path folder) throws IOException {
    Usage gateway = gateway(folder, stock(NODES));
    double direct = direct(folder);
    double rate = SAMPLES / gateway.wallSeconds();
    print(
        "gateway, 10,000 stock nodes, -Xmx128m",
        "%,.0f samples/s, %.1f us of CPU each (target 20,000/s)",
        rate,
        micros(gateway));
    print("the same points straight into InfluxDB", "%,.0f samples/s", direct);
    print("gateway's share of that", "%.0f %% (target 15 %%)", 100 * rate / direct);
  }

  static void againstNodeRed(Path folder) throws IOException {
    Usage gateway = gateway(folder, stock(NODES));
    Usage nodeRed;
    try (Influxd influxd = new Influxd(folder);
        SerialField field = new SerialField(folder);
        Child flow = NodeRed.start(folder, field.port(), influxd)) {
      nodeRed = measure(field, influxd, flow, stock(NODES), NodeRed.PADDING);
    }
    print(
        "gateway",
        "%,.0f samples per CPU second, peak %.0f MB",
        SAMPLES / gateway.cpuSeconds(),
        gateway.peakResidentMb());
    print(
        "Node-RED",
        "%,.0f samples per CPU second, peak %.0f MB",
        SAMPLES / nodeRed.cpuSeconds(),
        nodeRed.peakResidentMb());
    print("ratio", "%.1f (target 3)", nodeRed.cpuSeconds() / gateway.cpuSeconds());
  }

  static void ofTextPayloads(Path folder) throws IOException {
    double samples = SAMPLES / gateway(folder, stock(NODES)).wallSeconds();
    print("I/O samples, 10,000 stock nodes, -Xmx128m", "%,.0f samples/s", samples);
    for (String form :
        List.of("T=%d.%d\r\n", "Temp: %d.%d *C\r\n", "%d.%d\r\n", "{\"t\":%d.%d}", "T=%d.%d")) {
      Usage usage = gateway(folder, text(form));
      double rate = SAMPLES / usage.wallSeconds();
      print(
          "payloads such as " + form.formatted(21, 5).replace("\r\n", "\\r\\n"),
          "%,.0f samples/s, %.1f us of CPU each, %.0f %% (target 50 %%)",
          rate,
          micros(usage),
          100 * rate / samples);
    }
  }

  static void ofSignedFrames(Path folder) throws IOException {
    Usage gateway = gateway(folder, signed());
    print(
        "gateway, 10,000 Dormouse nodes, -Xmx128m",
        "%,.0f samples/s, %.1f us of CPU each",
        SAMPLES / gateway.wallSeconds(),
        micros(gateway));
  }

  static void byFleetSize(Path folder) throws IOException {
    for (int nodes : List.of(100, 1000, NODES)) {
      Usage usage = gateway(folder, stock(nodes));
      print(
          "%,d nodes".formatted(nodes),
          "%.1f us of CPU a sample, peak %.0f MB resident",
          micros(usage),
          usage.peakResidentMb());
    }
  }

  private static double micros(Usage usage) {
    return 1e6 * usage.cpuSeconds() / SAMPLES;
  }

  private static Usage gateway(Path parent, Source source) throws IOException {
    Path folder = Files.createTempDirectory(parent, "gateway");
    try (Influxd influxd = new Influxd(folder);
        SerialField field = new SerialField(folder);
        GatewayProcess gateway =
            new GatewayProcess(
                folder,
                field.port(),
                "influx: {url: '%s'}".formatted(influxd.url()),
                Benchmark.javaOptions("-Xmx128m"))) {
      Usage usage = measure(field, influxd, gateway.awaitRadio().child(), source, new byte[0]);
      gateway.child().terminate();
      return usage;
    }
  }

  /** Warms up, measures, and makes sure that every sample was stored. */
  private static Usage measure(
      SerialField field, Influxd influxd, Child process, Source source, byte[] padding) {
    List<byte[]> warmUp = SerialField.chunks(source.frames(0, WARM_UP));
    List<byte[]> measured = SerialField.chunks(source.frames(WARM_UP, WARM_UP + SAMPLES));
    pass(field, influxd, process, warmUp, padding, 1);
    Usage before = Usage.of(process.pid());
    pass(field, influxd, process, measured, padding, 2);
    Usage usage = Usage.of(process.pid()).since(before);
    process.awaitUntil(
        () -> influxd.count("dormouse", "reading", "value") == WARM_UP + SAMPLES + 2);
    return usage;
  }

  /** Ends the flood with a sample of a channel of its own, which is cheap to ask InfluxDB for. */
  private static void pass(
      SerialField field,
      Influxd influxd,
      Child process,
      List<byte[]> chunks,
      byte[] padding,
      int number) {
    field.flood(chunks);
    field.flood(SerialField.chunks(Stream.of(sample(0xF000, 5, number))));
    field.flood(List.of(padding));
    process.awaitUntil(
        () ->
            influxd.query("dormouse", "SELECT value FROM reading WHERE node = 'f000'").size()
                == number);
  }

  /** Each frame has one value, and gives a {@code reading} and a {@code node_report}. */
  private static Source stock(int nodes) {
    return (from, to) ->
        IntStream.range(from, to).mapToObj(i -> sample(1 + i % nodes, 1, i % 1021));
  }

  /** The same two points from each frame, with the value as a line of text. */
  private static Source text(String form) {
    return (from, to) ->
        IntStream.range(from, to)
            .mapToObj(
                i ->
                    XBeeFrame.of(
                            FrameType.RECEIVE_16,
                            form.formatted(i % 1021 / 10, i % 10).getBytes(US_ASCII))
                        .withNode(NodeId.ofShort(1 + i % NODES))
                        .with(FrameField.RSSI, 40 + i % 50));
  }

  static XBeeFrame sample(int node, int input, int count) {
    return XBeeFrame.of(
            FrameType.SAMPLES_16,
            (byte) 1,
            (byte) (2 << input),
            (byte) 0,
            (byte) (count >> 8),
            (byte) count)
        .withNode(NodeId.ofShort(node))
        .with(FrameField.RSSI, 40 + node % 50);
  }

  /** Each frame has one value and is authenticated. */
  private static Source signed() {
    VirtualScheduler clock = new VirtualScheduler();
    Crowd crowd = new Crowd(clock);
    return (from, to) -> {
      List<XBeeFrame> frames = new ArrayList<>();
      crowd.attach(
          (node, rssiDbm, payload) ->
              frames.add(
                  XBeeFrame.of(FrameType.RECEIVE_16, payload)
                      .withNode(node)
                      .with(FrameField.RSSI, -rssiDbm)));
      if (from == 0) {
        // Each says hello, or the gateway would keep asking it to.
        IntStream.rangeClosed(1, NODES).forEach(node -> crowd.node(node).start());
        clock.advance(Duration.ofMinutes(1));
      }
      IntStream.range(from, to).forEach(i -> crowd.node(1 + i % NODES).read(i % 1021, false));
      return frames.stream();
    };
  }

  /** Samples a second that InfluxDB takes as ready-made text, from two clients at once. */
  private static double direct(Path folder) {
    List<String> writes = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    long nanos = System.currentTimeMillis() * 1_000_000;
    for (int i = 0; i < WARM_UP + SAMPLES; i++) {
      String tags = ",gateway=load,node=" + NodeId.ofShort(1 + i % NODES);
      text.append("reading")
          .append(tags)
          .append(",channel=adc1 value=")
          .append(i % 1021)
          .append(' ')
          .append(nanos + i)
          .append('\n');
      text.append("node_report")
          .append(tags)
          .append(" rssi_dbm=")
          .append(-40 - i % 50)
          .append(' ')
          .append(nanos + i)
          .append('\n');
      if ((i + 1) % (POINTS_PER_WRITE / 2) == 0) {
        writes.add(text.toString());
        text.setLength(0);
      }
    }
    try (Influxd influxd = new Influxd(folder)) {
      influxd.query("", "CREATE DATABASE dormouse");
      int warmUp = 2 * WARM_UP / POINTS_PER_WRITE;
      writes.subList(0, warmUp).forEach(lines -> influxd.write("dormouse", lines));
      long start = System.nanoTime();
      writes.subList(warmUp, writes.size()).parallelStream()
          .forEach(lines -> influxd.write("dormouse", lines));
      return SAMPLES / ((System.nanoTime() - start) / 1e9);
    }
  }
}
