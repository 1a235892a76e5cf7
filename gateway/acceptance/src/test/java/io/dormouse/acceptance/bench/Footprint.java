package io.dormouse.acceptance.bench;

import static io.dormouse.acceptance.bench.Benchmark.print;

import io.dormouse.acceptance.load.Crowd;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Mosquitto;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What an ordinary site costs: memory, CPU, flash, and the time to start. */
final class Footprint {
  private static final int NODES = 200;
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final int STARTS = 3;

  private Footprint() {}

  /** Two sites at once, to save time: one of stock nodes and one of Dormouse nodes. */
  static void whileIdle(Path folder) throws Exception {
    FutureTask<Runnable> stock =
        new FutureTask<>(() -> watch(folder, "stock", Footprint::startStockNode));
    new Thread(stock).start();
    Runnable dormouse = watch(folder, "Dormouse", Footprint::startDormouseNode);
    stock.get().run();
    dormouse.run();
  }

  private static void startStockNode(SerialField field, int node) {
    Runnable sample =
        () -> field.flood(SerialField.chunks(Stream.of(Throughput.sample(node, 1, 512))));
    sample.run();
    field.scheduler().every(MINUTE, sample);
  }

  /** Besides its reading and its report, such a node polls for commands. */
  private static void startDormouseNode(SerialField field, int node) {
    Crowd.Member member = field.crowd().node(node);
    member.start();
    field.scheduler().every(MINUTE, () -> member.read(21.37, false));
  }

  /** Returns what prints the figures. */
  private static Runnable watch(Path parent, String kind, ObjIntConsumer<SerialField> startNode)
      throws IOException, InterruptedException {
    Path folder = Files.createDirectory(parent.resolve(kind));
    try (Influxd influxd = new Influxd(folder);
        Mosquitto broker = new Mosquitto(folder);
        SerialField field = new SerialField(folder);
        GatewayProcess gateway = gateway(folder, field, influxd, broker).awaitRadio()) {
      field.run(
          () ->
              IntStream.rangeClosed(1, NODES)
                  .forEach(
                      node ->
                          field
                              .scheduler()
                              .schedule(
                                  MINUTE.multipliedBy(node).dividedBy(NODES),
                                  () -> startNode.accept(field, node))));
      Thread.sleep(MINUTE.multipliedBy(Long.getLong("settle", 1)).plusSeconds(5).toMillis());
      Usage before = Usage.of(gateway.child().pid());
      long pointsBefore = points(influxd);
      Thread.sleep(MINUTE.multipliedBy(Long.getLong("minutes", 1)).toMillis());
      Usage usage = Usage.of(gateway.child().pid()).since(before);
      double minutes = usage.wallSeconds() / 60;
      double points = (points(influxd) - pointsBefore) / minutes;
      double hours = gateway.get("/api/status").at("/journal/outage_hours_left").asDouble();
      gateway.child().terminate();
      return () -> {
        print("200 " + kind + " nodes", "%.0f readings and reports a minute", points);
        print(
            "  resident",
            "%.0f MB, peak %.0f MB (target 150 MB)",
            usage.residentMb(),
            usage.peakResidentMb());
        print(
            "  CPU",
            "%.2f %% of a core (target 1 %%)",
            100 * usage.cpuSeconds() / usage.wallSeconds());
        print("  written to disk", "%.0f MB a day", usage.writtenBytes() / 1e6 / minutes * 24 * 60);
        print("  outage that the journal would bridge", "%.0f hours", hours);
      };
    }
  }

  /** From launching the command to a subscriber having the first reading. */
  static void ofStart(Path folder) {
    AtomicLong firstAfterLaunch = new AtomicLong();
    AtomicInteger launch = new AtomicInteger();
    List<String> seconds = new ArrayList<>();
    try (Influxd influxd = new Influxd(folder);
        Mosquitto broker = new Mosquitto(folder);
        SerialField field = new SerialField(folder)) {
      broker.subscribe(
          "dormouse/load/node/+/reading",
          message -> {
            if (message.json().get("value").asInt() == launch.get()) {
              firstAfterLaunch.compareAndSet(0, System.nanoTime());
            }
          });
      field.run(
          () ->
              field
                  .scheduler()
                  .every(
                      Duration.ofMillis(20),
                      () -> field.crowd().node(1).read(launch.get(), false)));
      while (launch.incrementAndGet() <= STARTS) {
        firstAfterLaunch.set(0);
        long start = System.nanoTime();
        try (GatewayProcess gateway = gateway(folder, field, influxd, broker)) {
          gateway.child().awaitUntil(() -> firstAfterLaunch.get() != 0);
          seconds.add("%.2f s".formatted((firstAfterLaunch.get() - start) / 1e9));
        }
      }
    }
    print("launch to first reading on MQTT", "%s (target 3 s)", String.join(", ", seconds));
  }

  private static long points(Influxd influxd) {
    return influxd.count("dormouse", "reading", "value")
        + influxd.count("dormouse", "node_report", "rssi_dbm");
  }

  private static GatewayProcess gateway(
      Path folder, SerialField field, Influxd influxd, Mosquitto broker) {
    String servers =
        "influx: {url: '%s'}\nmqtt: {url: '%s'}".formatted(influxd.url(), broker.url());
    return new GatewayProcess(folder, field.port(), servers, Benchmark.javaOptions(""));
  }
}
