package io.dormouse.acceptance.bench;

import static io.dormouse.acceptance.bench.Benchmark.print;

import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Mosquitto;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Times samples from the serial line to an MQTT subscriber, with InfluxDB being fed as well. */
final class Latency {
  private static final int NODES = 200;
  private static final int WARM_UP = 5000;
  private static final int SAMPLES = WARM_UP + 20_000;
  private static final int CRITICAL_EVERY = 50;

  private Latency() {}

  static void run(Path folder) {
    AtomicLongArray sentAt = new AtomicLongArray(SAMPLES);
    Map<Integer, Double> millis = new ConcurrentHashMap<>();

    try (Influxd influxd = new Influxd(folder);
        Mosquitto broker = new Mosquitto(folder);
        SerialField field = new SerialField(folder);
        GatewayProcess gateway =
            new GatewayProcess(
                folder,
                field.port(),
                "influx: {url: '%s'}\nmqtt: {url: '%s'}".formatted(influxd.url(), broker.url()),
                Benchmark.javaOptions(""))) {
      broker.subscribe(
          "dormouse/load/node/+/reading",
          message -> {
            long now = System.nanoTime();
            int sample = message.json().get("value").asInt();
            millis.putIfAbsent(sample, (now - sentAt.get(sample)) / 1e6);
          });
      gateway.awaitRadio();
      field.run(
          () -> IntStream.rangeClosed(1, NODES).forEach(node -> field.crowd().node(node).start()));
      long start = System.nanoTime();
      for (int i = 0; i < SAMPLES; i++) {
        int sample = i;
        LockSupport.parkNanos(start + TimeUnit.MILLISECONDS.toNanos(i) - System.nanoTime());
        sentAt.set(sample, System.nanoTime());
        field
            .scheduler()
            .execute(
                () ->
                    field
                        .crowd()
                        .node(1 + sample % NODES)
                        .read(sample, sample % CRITICAL_EVERY == 0));
      }
      gateway.child().awaitUntil(() -> millis.size() == SAMPLES);
      gateway.child().terminate();
    }
    report("ordinary, at 1,000 samples/s", millis, sample -> sample % CRITICAL_EVERY != 0, 50);
    report("critical, 1 in 50 of them", millis, sample -> sample % CRITICAL_EVERY == 0, 20);
  }

  private static void report(
      String measure, Map<Integer, Double> millis, IntPredicate which, int target) {
    double[] sorted =
        IntStream.range(WARM_UP, SAMPLES).filter(which).mapToDouble(millis::get).sorted().toArray();
    print(
        measure,
        "median %.1f ms, p99 %.1f ms, worst %.1f ms (target %d ms)",
        sorted[sorted.length / 2],
        sorted[sorted.length * 99 / 100],
        sorted[sorted.length - 1],
        target);
  }
}
