package io.dormouse.gateway;

import io.dormouse.analytics.alert.Vitals;
import io.dormouse.gateway.StatusViews.JournalView;
import io.dormouse.gateway.StatusViews.RadioView;
import io.dormouse.gateway.StatusViews.SinkView;
import io.dormouse.gateway.api.Health;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.gateway.journal.JournalVitals;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.Station;
import io.dormouse.gateway.ops.FleetFollower;
import io.dormouse.gateway.sink.SinkVitals;
import io.dormouse.gateway.sink.Sinks;
import io.dormouse.gateway.staged.StagedRollouts;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Knows how the whole gateway is doing, and tells the API, the alerts, the journal and the host.
 */
final class Monitor {
  private static final Duration BEAT = Duration.ofSeconds(1);
  private static final Duration STALLED_AFTER = Duration.ofSeconds(30);
  private static final Duration RECORD_EVERY = Duration.ofMinutes(1);
  private static final Duration FIRST_RECORD = Duration.ofSeconds(3);

  private final ControlLoop loop;
  private final Journal journal;
  private final Sinks sinks;
  private final StagedRollouts rollouts;
  private final FleetFollower fleet;
  private final Gateway.Extras host;
  private final Scheduler.Timer timer;
  private Duration nextRecord = FIRST_RECORD;
  private volatile Duration lastBeat;
  private volatile boolean radioDown;
  private volatile boolean policyFailed;
  private volatile @Nullable String refusal;

  Monitor(
      ControlLoop loop,
      Journal journal,
      Sinks sinks,
      StagedRollouts rollouts,
      FleetFollower fleet,
      Gateway.Extras host) {
    this.loop = loop;
    this.journal = journal;
    this.sinks = sinks;
    this.rollouts = rollouts;
    this.fleet = fleet;
    this.host = host;
    lastBeat = loop.scheduler().uptime();
    timer = loop.scheduler().every(BEAT, this::beat);
    loop.watch(this::vitals);
  }

  /** For any thread. */
  void setRefusal(@Nullable String why) {
    refusal = why;
  }

  /** For any thread, so that it answers even when the loop does not. */
  Health health() {
    List<String> problems = new ArrayList<>(host.problems().get());
    BiConsumer<Boolean, String> note =
        (present, problem) -> {
          if (present) {
            problems.add(problem);
          }
        };
    note.accept(refusal != null, "settings refused");
    note.accept(radioDown, "radio down");
    note.accept(policyFailed, "policy failed");
    note.accept(journal.vitals().problem() != null, "journal in trouble");
    sinks
        .vitals()
        .forEach(sink -> note.accept(sink.lastError() != null, sink.name() + " unreachable"));
    return new Health(
        loop.scheduler().uptime().minus(lastBeat).compareTo(STALLED_AFTER) < 0, problems);
  }

  Map<String, Object> status() {
    Map<String, Object> status = new LinkedHashMap<>();
    status.put("gateway", loop.settings().gateway().id());
    status.put("now", loop.now());
    status.put("uptime_s", loop.scheduler().uptime().toSeconds());
    status.put("policy", loop.control().policy());
    status.put("mode", loop.control().mode().toString());
    status.put("policies", loop.control().policies());
    status.put("nodes", loop.roster().size());
    status.put("alerts", loop.alerts().active().size());
    status.put("problems", health().problems());
    status.put("settings_refused", refusal);
    status.put("radios", loop.stations().stream().map(RadioView::of).toList());
    status.put("sinks", sinks.vitals().stream().map(SinkView::of).toList());
    status.put("journal", JournalView.of(journal.vitals()));
    status.put("fleet", fleet.status());
    status.put("counters", loop.counters().totals());
    return status;
  }

  void close() {
    timer.cancel();
  }

  private void beat() {
    lastBeat = loop.scheduler().uptime();
    radioDown =
        loop.stations().stream()
            .anyMatch(station -> station.status().orElse(null) instanceof RadioStatus.Down);
    policyFailed =
        loop.stations().stream().anyMatch(station -> station.policyFailure().isPresent());
    host.checkIn().run();
    if (lastBeat.compareTo(nextRecord) >= 0) {
      nextRecord = lastBeat.plus(RECORD_EVERY);
      record();
    }
  }

  private void record() {
    JournalView disk = JournalView.of(journal.vitals());
    Map<String, Object> fields = new LinkedHashMap<>(loop.counters().totals());
    fields.put("uptime_s", lastBeat.toSeconds());
    fields.put("nodes", loop.roster().size());
    fields.put("alerts", loop.alerts().active().size());
    fields.put("radios_up", loop.stations().stream().filter(Station::isUp).count());
    fields.put(
        "heap_bytes", Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory());
    fields.put("journal_bytes", disk.bytes());
    fields.put("journal_dropped", disk.dropped());
    if (disk.outageHoursLeft() != null) {
      fields.put("outage_hours_left", disk.outageHoursLeft());
    }
    for (SinkVitals sink : sinks.vitals()) {
      fields.put(sink.name() + "_backlog", sink.backlog());
      fields.put(sink.name() + "_set_aside", sink.setAside());
    }
    loop.recorder()
        .append(new Entry(Entry.Kind.GATEWAY_HEALTH, loop.now(), null, Map.of(), fields, false));
  }

  private Vitals vitals() {
    Map<String, Duration> lags =
        sinks.vitals().stream().collect(Collectors.toMap(SinkVitals::name, SinkVitals::lag));
    JournalVitals disk = journal.vitals();
    return new Vitals(Map.of(), lags, disk.dropped(), disk.problem(), rollouts.stuck(), Map.of());
  }
}
