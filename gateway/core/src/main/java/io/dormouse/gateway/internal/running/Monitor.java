package io.dormouse.gateway.internal.running;

import io.dormouse.analytics.alert.Vitals;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.api.Health;
import io.dormouse.gateway.internal.running.StatusViews.JournalView;
import io.dormouse.gateway.internal.running.StatusViews.RadioView;
import io.dormouse.gateway.internal.running.StatusViews.SinkView;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.gateway.journal.JournalVitals;
import io.dormouse.gateway.loop.Control;
import io.dormouse.gateway.loop.Counters;
import io.dormouse.gateway.loop.Roster;
import io.dormouse.gateway.loop.Station;
import io.dormouse.gateway.ops.FleetFollower;
import io.dormouse.gateway.sink.SinkVitals;
import io.dormouse.gateway.sink.Sinks;
import io.dormouse.gateway.staged.StagedRollouts;
import io.dormouse.gateway.watch.AlertDesk;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Answers for the gateway's health, to the API, the alerts, the journal and the host. */
public final class Monitor {
  private static final Duration BEAT = Duration.ofSeconds(1);
  private static final Duration STALLED_AFTER = Duration.ofSeconds(30);
  private static final Duration RECORD_EVERY = Duration.ofMinutes(1);
  private static final Duration FIRST_RECORD = Duration.ofSeconds(3);

  private final RealScheduler loop;
  private final Threads threads;
  private final Journal journal;
  private final Sinks sinks;
  private final StagedRollouts rollouts;
  private final FleetFollower fleet;
  private final Runnable checkIn;
  private final Supplier<List<String>> hostProblems;
  private final WallClock clock;
  private final Supplier<Settings> settings;
  private final Supplier<List<Station>> stations;
  private final Control control;
  private final Roster roster;
  private final AlertDesk alerts;
  private final Counters counters;
  private final Scheduler.Timer timer;
  private Duration nextRecord = FIRST_RECORD;
  private volatile Duration lastBeat;
  private volatile List<String> loopProblems = List.of();
  private volatile @Nullable String refusal;

  public Monitor(
      LoopParts parts,
      RealScheduler loop,
      Threads threads,
      Journal journal,
      Sinks sinks,
      StagedRollouts rollouts,
      FleetFollower fleet,
      Runnable checkIn,
      Supplier<List<String>> hostProblems) {
    this.loop = loop;
    this.threads = threads;
    this.journal = journal;
    this.sinks = sinks;
    this.rollouts = rollouts;
    this.fleet = fleet;
    this.checkIn = checkIn;
    this.hostProblems = hostProblems;
    clock = parts.clock();
    settings = parts.settings();
    stations = parts.stations();
    control = parts.control();
    roster = parts.roster();
    alerts = parts.alerts();
    counters = parts.counters();
    lastBeat = clock.uptime();
    timer = loop.every(BEAT, this::beat);
  }

  /** For any thread. */
  public void setRefusal(@Nullable String why) {
    refusal = why;
  }

  /** For any thread, so that it answers even when the loop does not. */
  public Health health() {
    List<String> problems = new ArrayList<>(hostProblems.get());
    addIf(refusal != null, "settings refused", problems);
    problems.addAll(loopProblems);
    addIf(clock.isWrong(), "clock is wrong", problems);
    addIf(journal.vitals().problem() != null, "journal in trouble", problems);
    for (SinkVitals sink : sinks.vitals()) {
      addIf(sink.lastError() != null, sink.name() + " unreachable", problems);
    }
    sinks.refusingLately().forEach(name -> problems.add(name + " refuses entries"));
    addIf(loop.hasFailedWithin(RECORD_EVERY), "a task failed", problems);
    threads.restarted().forEach(name -> problems.add("thread " + name + " died"));
    boolean turning = clock.uptime().minus(lastBeat).compareTo(STALLED_AFTER) < 0;
    return new Health(turning && !threads.isFailing(), problems);
  }

  public Map<String, Object> status() {
    Map<String, Object> status = new LinkedHashMap<>();
    status.put("gateway", settings.get().gateway().id());
    status.put("now", clock.now());
    status.put("uptime_s", clock.uptime().toSeconds());
    status.put("policy", control.policy());
    status.put("mode", control.mode().toString());
    status.put("policies", control.policies());
    status.put("nodes", roster.size());
    status.put("alerts", alerts.active().size());
    status.put("problems", health().problems());
    status.put("settings_refused", refusal);
    status.put("radios", stations.get().stream().map(RadioView::of).toList());
    status.put("sinks", sinks.vitals().stream().map(SinkView::of).toList());
    status.put("journal", JournalView.of(journal.vitals()));
    status.put("fleet", fleet.status());
    status.put("counters", counters.totals());
    return status;
  }

  public void close() {
    timer.cancel();
  }

  private void beat() {
    lastBeat = clock.uptime();
    List<String> problems = new ArrayList<>();
    addIf(
        stations.get().stream()
            .anyMatch(each -> each.status().orElse(null) instanceof RadioStatus.Down),
        "radio down",
        problems);
    addIf(
        stations.get().stream().anyMatch(each -> each.policyFailure().isPresent()),
        "policy failed",
        problems);
    addIf(alerts.isRefusingNodes(), "node limit reached", problems);
    loopProblems = problems;
    checkIn.run();
    if (lastBeat.compareTo(nextRecord) >= 0) {
      nextRecord = lastBeat.plus(RECORD_EVERY);
      record();
    }
  }

  private void record() {
    JournalView disk = JournalView.of(journal.vitals());
    Map<String, Object> fields = new LinkedHashMap<>(counters.totals());
    fields.put("uptime_s", lastBeat.toSeconds());
    fields.put("nodes", roster.size());
    fields.put("alerts", alerts.active().size());
    fields.put("radios_up", stations.get().stream().filter(Station::isUp).count());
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
    journal.append(
        new Entry(Entry.Kind.GATEWAY_HEALTH, clock.now(), null, Map.of(), fields, false));
  }

  public Vitals vitals() {
    Map<String, Duration> lags =
        sinks.vitals().stream().collect(Collectors.toMap(SinkVitals::name, SinkVitals::lag));
    JournalVitals disk = journal.vitals();
    return new Vitals(Map.of(), lags, disk.dropped(), disk.problem(), rollouts.stuck(), Map.of());
  }

  private static void addIf(boolean present, String problem, List<String> problems) {
    if (present) {
      problems.add(problem);
    }
  }
}
