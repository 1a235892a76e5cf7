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
 * <p>Every visit begins by reading. If the node is not yet as wished, the visit covers its sleep at
 * the coordinator, writes and applies. Another follows once the node has slept, and only one that
 * finds nothing left to change confirms. So a lost reply, a restart or a power cycle at any point
 * costs just another visit. Nothing is ever saved with WR.
 *
 * <p>Nodes that speak anything but 802.15.4 are only asked, and never changed.
 */
final class Tuner implements NetworkTuner {
  private static final Logger LOG = LoggerFactory.getLogger(Tuner.class);
  private static final Backoff AFTER_SILENCE =
      new Backoff(Duration.ofSeconds(30), Duration.ofHours(6));
  private static final Backoff AFTER_FALSE_ALARM =
      new Backoff(Duration.ofMinutes(1), Duration.ofHours(6));
  private static final Duration FALLING_ASLEEP = Duration.ofMillis(500);

  private final XBeeCoordinator coordinator;
  private final Scheduler scheduler;
  private final Holding holding;
  private final Announcer announcer;
  private final Supplier<StockNodeSettings> site;
  private final Rounds rounds;
  private final RollCall rollCall;

  Tuner(
      XBeeCoordinator coordinator,
      Scheduler scheduler,
      DurableMap store,
      Announcer announcer,
      Supplier<StockNodeSettings> site) {
    this.coordinator = coordinator;
    this.scheduler = scheduler;
    this.announcer = announcer;
    this.site = site;
    holding = new Holding(coordinator, store);
    rounds =
        new Rounds(
            scheduler,
            () -> coordinator.isUp() ? holding.slots() : 0,
            (node, done) -> new Visit(node, done).begin());
    rollCall = new RollCall(scheduler, rounds::add);
  }

  @Override
  public void onIdentified() {
    holding.restore();
    rounds.proceed();
  }

  @Override
  public void onRecalled(StockNode node) {
    rollCall.keep(node);
  }

  /** A regular node is surveyed only when it has just been heard, so a dead one takes no slot. */
  @Override
  public void onHeard(StockNode node) {
    Duration now = scheduler.uptime();
    boolean paceChanged = node.pace() == Pace.REGULAR && node.rhythm.changesWith(now.toMillis());
    rollCall.keep(node);
    if (node.busy) {
      return;
    }
    if (paceChanged && node.version != 0 && now.compareTo(node.suspectFrom) >= 0) {
      node.suspectFrom = now.plus(AFTER_FALSE_ALARM.after(++node.falseAlarms));
      node.dueAt = now;
    }
    if (now.compareTo(node.dueAt) >= 0) {
      rounds.add(node);
    }
  }

  @Override
  public void command(StockNode node, int version, NodeSettings settings) {
    if (node.wish == null || !node.wish.is(version, settings)) {
      node.wish = new Wish(version, settings);
    } else if (node.failures == 0) {
      // The next step is already timed, and must not come early.
      return;
    }
    rounds.add(node);
  }

  @Override
  public void cancel(StockNode node) {
    if (node.wish != null) {
      node.wish = null;
      node.dueAt = Duration.ZERO;
      rounds.remove(node);
    }
  }

  @Override
  public void forget(StockNode node) {
    node.nextQuestion.cancel();
    node.forgotten = true;
    node.wish = null;
    rounds.remove(node);
  }

  /** One turn with one node. */
  private final class Visit {
    private final StockNode node;
    private final Consumer<Boolean> done;
    private final Conversation conversation;
    private final @Nullable Wish wishAtStart;
    private final boolean unprompted;

    Visit(StockNode node, Consumer<Boolean> done) {
      this.node = node;
      this.done = done;
      wishAtStart = node.wish;
      unprompted = rollCall.isQuiet(node);
      conversation =
          new Conversation(node, coordinator, scheduler, holding.directWindow(), this::fail);
    }

    void begin() {
      node.wakeObserver = null;
      if (wishAtStart == null) {
        read();
      } else if (node.answers.isAnswered(Parameter.SLEEP_PERIOD)) {
        cover(node.answers.sleepPeriod().orElse(Duration.ZERO), this::read);
      } else {
        // A node that has never been reached may sleep for longer than messages are held.
        boolean outOfReach = node.failures > 0 && !coordinator.identity().holdTime().isZero();
        cover(outOfReach ? site.get().longestSleep() : Duration.ZERO, this::read);
      }
    }

    private void read() {
      conversation.read(
          Stream.of(Parameter.values()).filter(this::isWorthAsking).iterator(), this::decide);
    }

    private boolean isWorthAsking(Parameter parameter) {
      if (protocol() != Protocol.IEEE_802_15_4 && !parameter.helpsListening()) {
        return false;
      }
      if (!node.answers.isAnswered(parameter)) {
        return true;
      }
      boolean mayMatter = wishAtStart == null ? !parameter.isFixed() : parameter.isTuned();
      return mayMatter && node.answers.get(parameter).isPresent();
    }

    /** The coordinator's, unless the node has named another. */
    private Protocol protocol() {
      Protocol network = coordinator.identity().protocol();
      return network == Protocol.IEEE_802_15_4
          ? node.answers.firmware().map(Firmware::protocol).orElse(network)
          : network;
    }

    private void decide() {
      if (node.forgotten || !coordinator.isUp()) {
        fail();
        return;
      }
      node.protocol = protocol();
      SleepModel model = new SleepModel(node.answers, node.wake, site.get().wakeTime());
      boolean tunable = node.protocol == Protocol.IEEE_802_15_4;
      Translation translation =
          new Translation(model, tunable, site.get(), holding.reachableSleeps(model));
      announcer.remodelled(node, model);
      Wish wish = node.wish;
      if (wish == null || node.inForce == null) {
        announcer.surveyed(node, translation);
      }
      if (wish == null) {
        Telemetry.count(node, scheduler.uptime());
        rest(translation);
      } else if (tunable) {
        pursue(wish, translation);
      } else {
        confirm(wish, translation);
      }
    }

    private void pursue(Wish wish, Translation translation) {
      wish.refuseHopeless(translation.changes(wish.open()));
      Map<Parameter, Long> changes = translation.changes(wish.open());

      long level = changes.getOrDefault(Parameter.POWER_LEVEL, Long.MAX_VALUE);
      if (level != Long.MAX_VALUE && level < translation.powerLevel()) {
        changes.remove(Parameter.POWER_LEVEL);
        if (changes.isEmpty()) {
          lowerPower(wish, translation);
          return;
        }
      }
      if (changes.isEmpty() && wish.isApplied()) {
        confirm(wish, translation);
      } else {
        write(wish, changes);
      }
    }

    /** Alone, one level at a time, and on the evidence of a frame sent at the level before. */
    private void lowerPower(Wish wish, Translation translation) {
      if (node.frames == node.framesAtPowerChange) {
        end(Duration.ZERO);
      } else if (node.rssiDbm != null && translation.hasMarginBelow(node.rssiDbm)) {
        write(wish, Map.of(Parameter.POWER_LEVEL, translation.powerLevel() - 1L));
      } else {
        LOG.info("{} keeps its power: heard at {} dBm, it has no margin", node.id, node.rssiDbm);
        wish.refuse(Parameter.POWER_LEVEL);
        pursue(wish, translation);
      }
    }

    /** Even with no values it sends AC, as a query also shows what a broken visit left queued. */
    private void write(Wish wish, Map<Parameter, Long> values) {
      wish.onWriting();
      cover(
          Duration.ofMillis(10 * values.getOrDefault(Parameter.SLEEP_PERIOD, 0L)),
          () ->
              conversation.write(
                  values.entrySet().iterator(),
                  wish::refuse,
                  () -> {
                    wish.onApplied(values);
                    announcer.changing(node, values);
                    readBackAfterSleep();
                  }));
    }

    private void readBackAfterSleep() {
      node.framesAtPowerChange = node.frames;
      Duration wait =
          node.answers.isAlwaysOn()
              ? Duration.ZERO
              : Durations.max(node.answers.timeBeforeSleep(), holding.directWindow())
                  .plus(FALLING_ASLEEP);
      end(wait);
      scheduler.schedule(wait, this::returnIfDue);
    }

    private void returnIfDue() {
      if (node.wish != null && scheduler.uptime().compareTo(node.dueAt) >= 0) {
        rounds.add(node);
      }
    }

    private void confirm(Wish wish, Translation translation) {
      node.wish = null;
      node.falseAlarms = 0;
      node.suspectFrom = Duration.ZERO;
      translation.model().cycle().ifPresent(node.rhythm::expect);
      rest(translation);
      announcer.confirmed(node, wish, translation);
    }

    /** Leaves the node alone until its next survey, and meanwhile watches how it wakes. */
    private void rest(Translation translation) {
      SleepModel model = translation.model();
      if (node.answers.sleepPeriod().isPresent() && !node.sketch) {
        Duration asleepBy =
            scheduler.uptime().plus(node.answers.timeBeforeSleep()).plus(FALLING_ASLEEP);
        node.wakeObserver = new WakeObserver(model, asleepBy);
      }
      end(site.get().checkEvery());
      announcer.answered(node, unprompted || isAlwaysInReach());
      rollCall.keep(node);
    }

    /** A sketch may switch its module off, whatever the module's own settings say. */
    private boolean isAlwaysInReach() {
      Duration hold = coordinator.identity().holdTime();
      boolean polls =
          node.answers
              .sleepPeriod()
              .filter(sleep -> sleep.multipliedBy(2).compareTo(hold) <= 0)
              .isPresent();
      boolean listens =
          node.answers.isAlwaysOn() && (hold.isZero() || node.protocol != Protocol.IEEE_802_15_4);
      return !node.sketch && (polls || listens);
    }

    private void cover(Duration sleep, Runnable then) {
      holding.cover(sleep, covered -> (covered ? then : (Runnable) this::fail).run());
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
      holding.verify();
      done.accept(false);
      if (coordinator.isUp() && !node.forgotten) {
        announcer.unanswered(node);
      }
      rollCall.keep(node);
    }
  }
}
