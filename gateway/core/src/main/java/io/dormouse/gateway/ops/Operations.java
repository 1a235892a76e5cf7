package io.dormouse.gateway.ops;

import io.dormouse.analytics.model.Plain;
import io.dormouse.config.BadInputException;
import io.dormouse.gateway.internal.running.LoopParts;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.History;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.loop.Audit.Caller;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.staged.StagedRollouts;
import java.time.Instant;
import java.util.Map;
import java.util.function.Supplier;

/** Carries out operations for any thread but the loop's. */
public final class Operations {
  /** The largest request on any route. */
  public static final int MAX_REQUEST_BYTES = 64 * 1024;

  private final RateLimit changes = new RateLimit(20, 200);
  private final RateLimit questions = new RateLimit(100, 200);
  private final WallClock clock;
  private final StagedRollouts rollouts;
  private final NodeOperations nodes;
  private final SettingOperations settings;
  private final SiteOperations site;
  private final HistoryOperations past;
  private final Host host;

  public Operations(ControlLoop loop, StagedRollouts rollouts, History history, Host host) {
    LoopParts parts = loop.parts();
    clock = parts.clock();
    this.rollouts = rollouts;
    this.host = host;
    nodes =
        new NodeOperations(
            parts.roster(),
            parts.pins(),
            parts.views(),
            parts.tuning(),
            parts.audit(),
            loop::forget);
    settings =
        new SettingOperations(
            parts.roster(),
            parts.pins(),
            parts.steering(),
            parts.snapshots(),
            parts.views(),
            parts.tuning(),
            parts.audit(),
            clock,
            parts.stations(),
            rollouts);
    site =
        new SiteOperations(
            parts.control(),
            parts.tuning(),
            parts.alerts(),
            parts.batteries(),
            parts.roster(),
            parts.audit(),
            clock,
            rollouts);
    past = new HistoryOperations(history, parts.scheduler()::now);
  }

  /**
   * Returns what JSON can hold; a list is an {@link Iterable}, which may wait for the loop as it is
   * read. A change is on disk by then.
   *
   * @param caller whose name gives way to the argument {@code by}
   * @throws Refusal having changed nothing, or with the status 507 for a change that is not stored
   */
  public Object perform(Operation operation, Map<String, Object> given, Caller caller) {
    boolean change = operation.effect() == Operation.Effect.CHANGES;
    (change ? changes : questions).admit(clock.uptime());
    Arguments arguments = new Arguments(operation, given);
    if (operation.effect() == Operation.Effect.RECALLS) {
      return dispatch(operation, arguments, caller);
    }
    Object result = host.onLoop(() -> dispatch(operation, arguments, named(caller, arguments)));
    if (change && !arguments.optional(Parameter.DRY_RUN, Plain::flag).orElse(false)) {
      host.flush();
    }
    return result;
  }

  /** The JSON object of a request, on any route. */
  public static Map<String, Object> parse(byte[] request) {
    if (request.length > MAX_REQUEST_BYTES) {
      throw new Refusal(413, "a request may have at most " + MAX_REQUEST_BYTES + " bytes");
    }
    try {
      return Json.readObject(request);
    } catch (BadInputException e) {
      throw Refusal.invalid(String.valueOf(e.getMessage()));
    }
  }

  /** A time that a route itself takes from a request, read as arguments are. */
  public static Instant time(String key, Object plain) {
    return Refusal.unlessValid(key + ": ", () -> Arguments.time(plain));
  }

  private Object dispatch(Operation operation, Arguments arguments, Caller caller) {
    return switch (operation) {
      case STATUS -> host.status();
      case NODES -> nodes.list(arguments, host);
      case EXPLAIN -> nodes.explain(arguments);
      case GROUPS -> nodes.groups();
      case BATTERY_CHANGES -> site.batteryChanges(host);
      case ALERTS -> site.alerts();
      case ROLLOUTS -> rollouts.list();
      case HISTORY -> past.series(arguments);
      case DECISIONS -> past.newest(Entry.Kind.DECISION, arguments);
      case ALERT_HISTORY -> past.newest(Entry.Kind.ALERT, arguments);
      case AUDIT -> past.newest(Entry.Kind.AUDIT, arguments);
      case SET_NAME -> nodes.rename(arguments, caller);
      case SET_GROUP -> nodes.regroup(arguments, caller);
      case SET -> settings.set(arguments, caller);
      case PIN -> settings.pin(arguments, caller);
      case UNPIN -> settings.unpin(arguments, caller);
      case FORGET -> nodes.forget(arguments, caller);
      case SET_POLICY -> site.switchPolicy(arguments, caller);
      case SET_MODE -> site.switchMode(arguments, caller);
      case ACKNOWLEDGE -> site.acknowledge(arguments, caller);
      case START_ROLLOUT -> site.startRollout(arguments, caller);
      case ABORT_ROLLOUT -> site.abortRollout(arguments, caller);
    };
  }

  static Caller named(Caller caller, Arguments arguments) {
    return new Caller(
        arguments.optional(Parameter.BY, Arguments::label).orElse(caller.who()), caller.route());
  }

  /** What operations need from the gateway around the loop. */
  public interface Host {
    <T> T onLoop(Supplier<T> task);

    /** Waits until what the loop has recorded is on disk, or throws a {@link Refusal}. */
    void flush();

    /** Called on the loop's thread. */
    Map<String, Object> status();
  }
}
