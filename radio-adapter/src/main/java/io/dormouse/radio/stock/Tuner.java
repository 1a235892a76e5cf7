package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Backoff;
import io.dormouse.radio.time.Scheduler;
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
 */
final class Tuner {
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
  }

  void onIdentified() {
    holding.restore();
    rounds.proceed();
  }

  /** Only a node that has just been heard is surveyed, so dead ones never take up a slot. */
  void onHeard(StockNode node) {
    Duration now = scheduler.uptime();
    boolean paceChanged = node.rhythm.changesWith(now.toMillis());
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

  void command(StockNode node, int version, NodeSettings settings) {
    if (node.wish == null || !node.wish.is(version, settings)) {
      node.wish = new Wish(version, settings);
    } else if (node.failures == 0) {
      // The next step is already timed, and must not come early.
      return;
    }
    rounds.add(node);
  }

  void cancel(StockNode node) {
    if (node.wish != null) {
      node.wish = null;
      node.dueAt = Duration.ZERO;
      rounds.remove(node);
    }
  }

  void forget(StockNode node) {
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

    Visit(StockNode node, Consumer<Boolean> done) {
      this.node = node;
      this.done = done;
      wishAtStart = node.wish;
      conversation =
          new Conversation(node, coordinator, scheduler, holding.directWindow(), this::fail);
    }

    void begin() {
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
      if (!node.answers.isAnswered(parameter)) {
        return true;
      }
      boolean mayMatter = wishAtStart == null ? !parameter.isFixed() : parameter.isTuned();
      return mayMatter && node.answers.get(parameter).isPresent();
    }

    private void decide() {
      Translation translation = new Translation(node.answers, site.get(), holding.reachableSleep());
      Wish wish = node.wish;
      if (node.forgotten || !coordinator.isUp()) {
        fail();
      } else if (wish == null) {
        Telemetry.count(node, scheduler.uptime());
        end(site.get().checkEvery());
        announcer.surveyed(node, translation);
      } else {
        if (node.inForce == null) {
          announcer.surveyed(node, translation);
        }
        pursue(wish, translation);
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
      Duration wake = node.answers.wakeTime(site.get().wakeTime());
      node.answers.sleepPeriod().ifPresent(sleep -> node.rhythm.expect(sleep.plus(wake)));
      end(site.get().checkEvery());
      announcer.confirmed(node, wish, translation);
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
    }
  }
}
