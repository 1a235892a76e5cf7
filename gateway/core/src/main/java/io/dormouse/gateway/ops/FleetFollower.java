package io.dormouse.gateway.ops;

import io.dormouse.analytics.model.Plain;
import io.dormouse.gateway.journal.Entry;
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

  private final ControlLoop loop;
  private final StagedRollouts rollouts;
  private final DurableMap store;
  private final Scheduler.Timer timer;
  private final Map<String, Order> byFleet = new HashMap<>();
  private @Nullable String rejection;
  private Map<String, Object> published = Map.of();

  public FleetFollower(ControlLoop loop, StagedRollouts rollouts) {
    this.loop = loop;
    this.rollouts = rollouts;
    store = loop.recorder().state("fleet");
    Stored.forEach(store.load(), Order.class, byFleet::put);
    timer = loop.scheduler().every(Duration.ofSeconds(1), this::advance);
  }

  /** Takes a message, unless it is malformed or no newer than the last. */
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
        abortRolloutOf(known, version);
        remember(new Order(version, change, null));
      }
      rejection = null;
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

  /** A half-made change is undone first, so that the newer one starts from settings that held. */
  private void abortRolloutOf(@Nullable Order older, int version) {
    Integer id = older == null ? null : older.rollout();
    if (id != null && rollouts.isRunning(id)) {
      rollouts.abort(new Caller("fleet version " + version, CALLER.route()));
    }
  }

  private void advance() {
    Order order = byFleet.get(fleet());
    if (order != null && order.rollout() == null && rollouts.active().isEmpty()) {
      int id = rollouts.start(order.change(), new Caller(order.change().by(), CALLER.route()));
      remember(new Order(order.version(), order.change(), id));
    }
    Map<String, Object> status = status();
    if (!status.equals(published)) {
      published = status;
      loop.recorder()
          .append(new Entry(Entry.Kind.FLEET_STATUS, loop.now(), null, Map.of(), status, false));
    }
  }

  private void remember(Order order) {
    byFleet.put(fleet(), order);
    store.put(fleet(), Json.write(order));
  }

  private String fleet() {
    return loop.settings().gateway().fleet();
  }

  /** Stored as JSON, so its names must stay. */
  private record Order(int version, Change change, @Nullable Integer rollout) {}
}
