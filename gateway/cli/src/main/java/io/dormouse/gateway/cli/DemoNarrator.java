package io.dormouse.gateway.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.sink.Sink;
import java.io.PrintWriter;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Tells the demo's story in readable lines. It is a sink, so it knows only what the journal does.
 */
final class DemoNarrator implements Sink {
  private static final int TRAFFIC_WINDOW_SECONDS = 4;
  private static final double BURST_PER_SECOND = 2.5;
  private static final double QUIET_PER_SECOND = 1.6;

  private final Deque<Long> readingTotals = new ArrayDeque<>();
  private final long startNanos = System.nanoTime();
  private final Map<NodeId, String> synchronizers = new HashMap<>();
  private final PrintWriter out;
  private Set<String> clusters = Set.of();
  private boolean burst;
  private boolean gainShown;

  DemoNarrator(PrintWriter out) {
    this.out = out;
  }

  Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  void introduce(URI console) {
    out.println("Dormouse is tuning a simulated hall of battery-powered nodes. Ctrl-C stops it.");
    out.println("Console: " + console);
    out.println();
  }

  void say(String topic, String text) {
    out.println(String.format(Locale.ROOT, "%4d s  %-9s %s", elapsed().toSeconds(), topic, text));
  }

  /** Takes the gateway's status, once a second. */
  void follow(JsonNode status) {
    watchTraffic(status.at("/counters/readings").asLong());
    tellGain(status.at("/radios/0/outlook"));
  }

  private void watchTraffic(long readings) {
    readingTotals.addLast(readings);
    if (readingTotals.size() > TRAFFIC_WINDOW_SECONDS) {
      double perSecond = (readings - readingTotals.removeFirst()) / (double) TRAFFIC_WINDOW_SECONDS;
      if (burst ? perSecond < QUIET_PER_SECOND : perSecond > BURST_PER_SECOND) {
        burst = !burst;
        say(
            "traffic",
            String.format(
                Locale.ROOT,
                "%s: %.1f readings a second",
                burst ? "a burst" : "quiet again",
                perSecond));
      }
    }
  }

  private void tellGain(JsonNode outlook) {
    double now = outlook.path("lifetime_now_days").asDouble();
    double planned = outlook.path("lifetime_planned_days").asDouble();
    if (!gainShown && now > 0 && planned > now) {
      gainShown = true;
      say(
          "lifetime",
          String.format(
              Locale.ROOT,
              "by auto's model, the first battery lasts %.0f days instead of %.0f: %.1f times as long",
              planned,
              now,
              planned / now));
    }
  }

  @Override
  public boolean accepts(Entry.Kind kind) {
    return kind == Entry.Kind.NODE_REPORT
        || kind == Entry.Kind.DECISION
        || kind == Entry.Kind.ALERT;
  }

  @Override
  public void send(List<Entry> entries) {
    for (Entry entry : entries) {
      switch (entry.kind()) {
        case ALERT ->
            say(
                "alert",
                entry.tags().get("kind")
                    + " "
                    + entry.fields().get("state")
                    + subject(entry)
                    + ": "
                    + entry.fields().get("message"));
        case DECISION -> tell(entry);
        default -> count(entry);
      }
    }
  }

  private void tell(Entry decision) {
    Object by = decision.fields().get("by");
    if ("desired".equals(decision.tags().get("stage")) && !"policy-switch".equals(by)) {
      say(String.valueOf(by), "node " + decision.node() + ": " + decision.fields().get("reason"));
    }
  }

  private void count(Entry report) {
    if (report.node() != null
        && report.fields().get("synchronizer") instanceof String synchronizer) {
      synchronizers.put(report.node(), synchronizer);
    }
    Set<String> now = new TreeSet<>(synchronizers.values());
    if (!now.equals(clusters) && (now.size() > 1 || clusters.size() > 1)) {
      say(
          "clusters",
          now.size() == 1
              ? "merged into 1: all "
                  + synchronizers.size()
                  + " nodes follow synchronizer "
                  + now.iterator().next()
              : now.size() + " virtual clusters, with synchronizers " + String.join(", ", now));
    }
    clusters = now;
  }

  private static String subject(Entry alert) {
    return alert.node() == null ? "" : " on node " + alert.node();
  }
}
