package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.StockTraits.Pace;
import io.dormouse.analytics.model.StockTraits.Protocol;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Backoff;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.Firmware;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Visits nodes to learn their settings and to change them, in an order that strands none.
 *
 * <p>Every visit begins by reading. If the node is not yet as desired, the visit covers its sleep
 * at the coordinator, writes and applies. Another follows once the node has slept, and only one
 * that finds nothing left to change confirms. So a lost reply, a restart or a power cycle at any
 * point costs just another visit. Nothing is ever saved with WR.
 *
 * <p>Nodes that speak anything but 802.15.4 are only asked, and never changed.
 */
final class StarTuner implements NetworkTuner {
  private static final Logger LOG = LoggerFactory.getLogger(StarTuner.class);
  private static final Backoff AFTER_SILENCE =
      new Backoff(Duration.ofSeconds(30), Duration.ofHours(6));
  private static final Backoff AFTER_FALSE_ALARM =
      new Backoff(Duration.ofMinutes(1), Duration.ofHours(6));
  private static final Duration FALLING_ASLEEP = Duration.ofMillis(500);

  private final XBeeCoordinator coordinator;
  private final Scheduler scheduler;
  private final CoordinatorHoldTime holdTime;
  private final Announcer announcer;
  private final Supplier<StockNodeSettings> site;
  private final VisitScheduler visits;
  private final QuietNodePoller quietNodes;

  StarTuner(
      XBeeCoordinator coordinator,
      Scheduler scheduler,
      DurableMap store,
      Announcer announcer,
      Supplier<StockNodeSettings> site) {
    this.coordinator = coordinator;
    this.scheduler = scheduler;
    this.announcer = announcer;
    this.site = site;
    holdTime = new CoordinatorHoldTime(coordinator, store);
    visits =
        new VisitScheduler(
            scheduler,
            () -> coordinator.isUp() ? holdTime.slots() : 0,
            (node, done) -> new Visit(node, done).begin());
    quietNodes = new QuietNodePoller(scheduler, visits::add);
  }

  @Override
  public void onIdentified() {
    holdTime.restore();
    visits.proceed();
  }

  @Override
  public void onRecalled(StockNode node) {
    quietNodes.keep(node);
  }

  /** A regular node is surveyed only when it has just been heard, so a dead one takes no slot. */
  @Override
  public void onHeard(StockNode node) {
    Duration now = scheduler.uptime();
    boolean paceChanged =
        node.pace() == Pace.REGULAR && node.paceChange.changesWith(now.toMillis());
    quietNodes.keep(node);
    if (node.busy) {
      return;
    }
    if (paceChanged && node.version != 0 && now.compareTo(node.suspectFrom) >= 0) {
      node.suspectFrom = now.plus(AFTER_FALSE_ALARM.after(++node.falseAlarms));
      node.dueAt = now;
    }
    if (now.compareTo(node.dueAt) >= 0) {
      visits.add(node);
    }
  }

  @Override
  public void command(StockNode node, int version, NodeSettings settings) {
    if (node.pending == null || !node.pending.is(version, settings)) {
      node.pending = new PendingCommand(version, settings);
    } else if (node.failures == 0) {
      // The next step is already timed, and must not come early.
      return;
    }
    visits.add(node);
  }

  @Override
  public void cancel(StockNode node) {
    if (node.pending != null) {
      node.pending = null;
      node.dueAt = Duration.ZERO;
      visits.remove(node);
    }
  }

  @Override
  public void forget(StockNode node) {
    node.nextQuestion.cancel();
    node.forgotten = true;
    node.pending = null;
    visits.remove(node);
  }

  /** One turn with one node. */
  private final class Visit {
    private final StockNode node;
    private final Consumer<Boolean> done;
    private final RemoteAtSession session;
    private final @Nullable PendingCommand pendingAtStart;
    private final boolean unprompted;

    Visit(StockNode node, Consumer<Boolean> done) {
      this.node = node;
      this.done = done;
      pendingAtStart = node.pending;
      unprompted = quietNodes.isQuiet(node);
      session =
          new RemoteAtSession(node, coordinator, scheduler, holdTime.directWindow(), this::fail);
    }

    void begin() {
      node.wakeObserver = null;
      if (pendingAtStart == null) {
        read();
      } else if (node.atValues.isAnswered(AtParameter.SLEEP_PERIOD)) {
        cover(node.atValues.sleepPeriod().orElse(Duration.ZERO), this::read);
      } else {
        // A node that has never been reached may sleep for longer than messages are held.
        boolean outOfReach = node.failures > 0 && !coordinator.identity().holdTime().isZero();
        cover(outOfReach ? site.get().longestSleep() : Duration.ZERO, this::read);
      }
    }

    private void read() {
      session.read(
          Stream.of(AtParameter.values()).filter(this::isWorthAsking).iterator(), this::decide);
    }

    private boolean isWorthAsking(AtParameter parameter) {
      if (protocol() != Protocol.IEEE_802_15_4 && !parameter.helpsListening()) {
        return false;
      }
      if (!node.atValues.isAnswered(parameter)) {
        return true;
      }
      boolean mayMatter = pendingAtStart == null ? !parameter.isFixed() : parameter.isTuned();
      return mayMatter && node.atValues.get(parameter).isPresent();
    }

    /** The coordinator's, unless the node has named another. */
    private Protocol protocol() {
      Protocol network = coordinator.identity().protocol();
      return network == Protocol.IEEE_802_15_4
          ? node.atValues.firmware().map(Firmware::protocol).orElse(network)
          : network;
    }

    private void decide() {
      if (node.forgotten || !coordinator.isUp()) {
        fail();
        return;
      }
      node.protocol = protocol();
      SleepModel model = new SleepModel(node.atValues, node.wake, site.get().wakeTime());
      boolean tunable = node.protocol == Protocol.IEEE_802_15_4;
      KnobMapping mapping =
          new KnobMapping(model, tunable, site.get(), holdTime.reachableSleeps(model));
      announcer.remodelled(node, model);
      PendingCommand pending = node.pending;
      if (pending == null || node.inForce == null) {
        announcer.surveyed(node, mapping);
      }
      if (pending == null) {
        TelemetryReporter.count(node, scheduler.uptime());
        rest(mapping);
      } else if (tunable) {
        pursue(pending, mapping);
      } else {
        confirm(pending, mapping);
      }
    }

    private void pursue(PendingCommand pending, KnobMapping mapping) {
      pending.refuseHopeless(mapping.changes(pending.open()));
      Map<AtParameter, Long> changes = mapping.changes(pending.open());

      long level = changes.getOrDefault(AtParameter.POWER_LEVEL, Long.MAX_VALUE);
      if (level != Long.MAX_VALUE && level < mapping.powerLevel()) {
        changes.remove(AtParameter.POWER_LEVEL);
        if (changes.isEmpty()) {
          lowerPower(pending, mapping);
          return;
        }
      }
      if (changes.isEmpty() && pending.isApplied()) {
        confirm(pending, mapping);
      } else {
        write(pending, changes);
      }
    }

    /** Alone, one level at a time, and on the evidence of a frame sent at the level before. */
    private void lowerPower(PendingCommand pending, KnobMapping mapping) {
      if (node.frames == node.framesAtPowerChange) {
        end(Duration.ZERO);
      } else if (node.rssiDbm != null && mapping.hasMarginBelow(node.rssiDbm)) {
        write(pending, Map.of(AtParameter.POWER_LEVEL, mapping.powerLevel() - 1L));
      } else {
        LOG.info("{} keeps its power: heard at {} dBm, it has no margin", node.id, node.rssiDbm);
        pending.refuse(AtParameter.POWER_LEVEL);
        pursue(pending, mapping);
      }
    }

    /** Even with no values it sends AC, as a query also shows what a broken visit left queued. */
    private void write(PendingCommand pending, Map<AtParameter, Long> values) {
      pending.onWriting();
      cover(
          Duration.ofMillis(10 * values.getOrDefault(AtParameter.SLEEP_PERIOD, 0L)),
          () ->
              session.write(
                  values.entrySet().iterator(),
                  pending::refuse,
                  () -> {
                    pending.onApplied(values);
                    announcer.changing(node, values);
                    readBackAfterSleep();
                  }));
    }

    private void readBackAfterSleep() {
      node.framesAtPowerChange = node.frames;
      Duration wait =
          node.atValues.isAlwaysOn()
              ? Duration.ZERO
              : Durations.max(node.atValues.timeBeforeSleep(), holdTime.directWindow())
                  .plus(FALLING_ASLEEP);
      end(wait);
      scheduler.schedule(wait, this::returnIfDue);
    }

    private void returnIfDue() {
      if (node.pending != null && scheduler.uptime().compareTo(node.dueAt) >= 0) {
        visits.add(node);
      }
    }

    private void confirm(PendingCommand pending, KnobMapping mapping) {
      node.pending = null;
      node.falseAlarms = 0;
      node.suspectFrom = Duration.ZERO;
      mapping.model().cycle().ifPresent(node.paceChange::expect);
      rest(mapping);
      announcer.confirmed(node, pending, mapping);
    }

    /** Leaves the node alone until its next survey, and meanwhile watches how it wakes. */
    private void rest(KnobMapping mapping) {
      SleepModel model = mapping.model();
      if (node.atValues.sleepPeriod().isPresent() && !node.sketch) {
        Duration asleepBy =
            scheduler.uptime().plus(node.atValues.timeBeforeSleep()).plus(FALLING_ASLEEP);
        node.wakeObserver = new WakeObserver(model, asleepBy);
      }
      end(site.get().checkEvery());
      announcer.answered(node, unprompted || isAlwaysInReach());
      quietNodes.keep(node);
    }

    /** A sketch may switch its module off, whatever the module's own settings say. */
    private boolean isAlwaysInReach() {
      Duration hold = coordinator.identity().holdTime();
      boolean polls =
          node.atValues
              .sleepPeriod()
              .filter(sleep -> sleep.multipliedBy(2).compareTo(hold) <= 0)
              .isPresent();
      boolean listens =
          node.atValues.isAlwaysOn() && (hold.isZero() || node.protocol != Protocol.IEEE_802_15_4);
      return !node.sketch && (polls || listens);
    }

    private void cover(Duration sleep, Runnable then) {
      holdTime.cover(sleep, covered -> (covered ? then : (Runnable) this::fail).run());
    }

    private void end(Duration untilNext) {
      node.failures = 0;
      node.dueAt = scheduler.uptime().plus(untilNext);
      done.accept(true);
    }

    private void fail() {
      // A command whose reply was lost may have changed the power all the same.
      node.framesAtPowerChange = node.frames;
      node.dueAt = scheduler.uptime().plus(AFTER_SILENCE.after(++node.failures));
      holdTime.verify();
      done.accept(false);
      if (coordinator.isUp() && !node.forgotten) {
        announcer.unanswered(node);
      }
      quietNodes.keep(node);
    }
  }
}
