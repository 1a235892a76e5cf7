package io.dormouse.gateway.ops;

import io.dormouse.analytics.model.Plain;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.internal.running.LoopParts;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.json.Stored;
import io.dormouse.gateway.loop.Audit.Caller;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.staged.Change;
import io.dormouse.gateway.staged.StagedRollouts;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows the versioned message that retunes a whole group of gateways, as a staged rollout on this
 * one, and says how far it is. Use it on the loop's thread.
 */
public final class FleetFollower implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(FleetFollower.class);
  private static final Caller CALLER = new Caller("fleet", "the fleet topic");
  private static final Duration OFFER_AGAIN_AFTER = Duration.ofSeconds(10);

  private final Recorder recorder;
  private final WallClock clock;
  private final Supplier<Settings> settings;
  private final StagedRollouts rollouts;
  private final DurableMap store;
  private final Scheduler.Timer timer;
  private final Map<String, Order> byFleet = new HashMap<>();
  private @Nullable String rejection;

  /** A message that no node could take, as one may once more nodes have been heard. */
  private @Nullable Order unfit;

  private Duration nextOffer = Duration.ZERO;
  private Map<String, Object> published = Map.of();

  public FleetFollower(ControlLoop loop, StagedRollouts rollouts) {
    LoopParts parts = loop.parts();
    recorder = parts.recorder();
    clock = parts.clock();
    settings = parts.settings();
    this.rollouts = rollouts;
    store = recorder.state("fleet");
    Stored.forEach(store.load(), Order.class, byFleet::put);
    timer = parts.scheduler().every(Duration.ofSeconds(1), this::advance);
  }

  /** Takes a message, unless it is malformed, no newer than the last, or of use to no node. */
  public void receive(byte[] payload) {
    try {
      Map<String, Object> message = new LinkedHashMap<>(Operations.parse(payload));
      Object given = message.remove("version");
      int version =
          Refusal.unlessValid("version: ", () -> Plain.whole(given, 1, Integer.MAX_VALUE));
      if (message.containsKey(Parameter.DRY_RUN.key())) {
        throw Refusal.invalid("dry_run: ask one gateway for that, with start-rollout");
      }
      Arguments arguments = new Arguments(Operation.START_ROLLOUT, message);
      Change change = SiteOperations.change(arguments, Operations.named(CALLER, arguments));
      Order known = byFleet.get(fleet());
      if (known == null || version > known.version()) {
        if (unfit == null || version >= unfit.version()) {
          offer(new Order(version, change, null));
        }
      } else if (unfit == null) {
        rejection = null;
      }
    } catch (Refusal e) {
      LOG.warn("the fleet's message was refused: {}", e.getMessage());
      rejection = e.getMessage();
    }
    advance();
  }

  /** Empty until a message has come. */
  public Map<String, Object> status() {
    Map<String, Object> status = new LinkedHashMap<>();
    Order order = byFleet.get(fleet());
    if (order != null) {
      status.put("version", order.version());
      Integer id = order.rollout();
      if (id == null) {
        status.put("state", "waiting");
        status.put("message", "waiting for an earlier rollout to end");
      } else {
        rollouts.view(id).ifPresent(status::putAll);
      }
    }
    if (rejection != null) {
      status.put("error", rejection);
    }
    if (!status.isEmpty()) {
      status.put("fleet", fleet());
    }
    return status;
  }

  @Override
  public void close() {
    timer.cancel();
  }

  private void offer(Order order) {
    nextOffer = clock.uptime().plus(OFFER_AGAIN_AFTER);
    try {
      SiteOperations.requireTakers(order.change(), rollouts);
    } catch (Refusal e) {
      unfit = order;
      rejection = "version " + order.version() + ": " + e.getMessage();
      return;
    }
    unfit = null;
    rejection = null;
    abortRolloutOf(byFleet.get(fleet()), order.version());
    remember(order);
  }

  /** A half-made change is undone first, so that the newer one starts from settings that held. */
  private void abortRolloutOf(@Nullable Order older, int version) {
    Integer id = older == null ? null : older.rollout();
    if (id != null && rollouts.isRunning(id)) {
      rollouts.abort(new Caller("fleet version " + version, CALLER.route()));
    }
  }

  private void advance() {
    if (unfit != null && clock.uptime().compareTo(nextOffer) >= 0) {
      offer(unfit);
    }
    Order order = byFleet.get(fleet());
    if (order != null && order.rollout() == null && rollouts.active().isEmpty()) {
      int id = rollouts.start(order.change(), new Caller(order.change().by(), CALLER.route()));
      remember(new Order(order.version(), order.change(), id));
    }
    Map<String, Object> status = status();
    if (!status.equals(published)) {
      published = status;
      recorder.append(
          new Entry(Entry.Kind.FLEET_STATUS, clock.now(), null, Map.of(), status, false));
    }
  }

  private void remember(Order order) {
    byFleet.put(fleet(), order);
    store.put(fleet(), Json.write(order));
  }

  private String fleet() {
    return settings.get().gateway().fleet();
  }

  /** Stored as JSON, so its names must stay. */
  private record Order(int version, Change change, @Nullable Integer rollout) {}
}
