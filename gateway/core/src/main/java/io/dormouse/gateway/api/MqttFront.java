package io.dormouse.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.config.settings.GatewaySettings;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.running.LoopParts;
import io.dormouse.gateway.internal.running.PoolThreads;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.ops.FleetFollower;
import io.dormouse.gateway.ops.Operation;
import io.dormouse.gateway.ops.Operations;
import io.dormouse.gateway.ops.Parameter;
import io.dormouse.gateway.ops.Refusal;
import io.dormouse.gateway.sink.MqttConnection;
import io.dormouse.radio.time.Scheduler;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes operations and the fleet's settings from the broker, if the settings opt in to commands.
 */
public final class MqttFront implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MqttFront.class);
  private static final Audit.Caller CALLER = new Audit.Caller("operator", "mqtt");
  private static final String TRANSACTION = "transaction";
  private static final String EXPIRES = "expires";

  /** Off the connection's thread, which must go on acknowledging telemetry. */
  private final ExecutorService worker;

  private final PoolThreads workerThreads;
  private final List<MqttConnection.Subscription> subscriptions = new ArrayList<>();
  private final MqttConnection connection;
  private final Operations operations;
  private final Operations.Host host;
  private final FleetFollower fleet;
  private final Scheduler scheduler;
  private final WallClock clock;
  private final CompletedTransactions transactions;
  private @Nullable GatewaySettings subscribedAs;

  /** Made on the loop's thread. */
  public MqttFront(
      MqttConnection connection,
      Operations operations,
      Operations.Host host,
      FleetFollower fleet,
      ControlLoop loop) {
    this(connection, operations, host, fleet, loop, new Threads());
  }

  /** For the gateway itself, which has one owner for all of its threads. */
  @Internal
  public MqttFront(
      MqttConnection connection,
      Operations operations,
      Operations.Host host,
      FleetFollower fleet,
      ControlLoop loop,
      Threads threads) {
    workerThreads = threads.pool("commands");
    worker =
        new ThreadPoolExecutor(
            1, 1, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(256), workerThreads);
    this.connection = connection;
    this.operations = operations;
    this.host = host;
    this.fleet = fleet;
    LoopParts parts = loop.parts();
    scheduler = parts.scheduler();
    clock = parts.clock();
    transactions = new CompletedTransactions(parts.recorder().state("transactions"));
  }

  public void update(Settings settings) {
    GatewaySettings gateway =
        settings.mqtt() != null && settings.mqtt().commands() ? settings.gateway() : null;
    if (Objects.equals(gateway, subscribedAs)) {
      return;
    }
    unsubscribe();
    subscribedAs = gateway;
    if (gateway != null) {
      String root = MqttConnection.root(gateway.id());
      for (String filter : List.of("node/+/set", "request/+")) {
        subscriptions.add(
            connection.subscribe(
                root + filter,
                (topic, payload, retained) ->
                    enqueue(new Request(root, topic.substring(root.length()), payload, retained))));
      }
      subscriptions.add(
          connection.subscribe(
              "dormouse/fleet/" + gateway.fleet() + "/settings",
              (topic, payload, retained) -> follow(payload)));
    }
  }

  @Override
  public void close() {
    unsubscribe();
    workerThreads.stop(worker);
  }

  private void unsubscribe() {
    subscriptions.forEach(MqttConnection.Subscription::close);
    subscriptions.clear();
  }

  private void follow(byte[] payload) {
    // An empty payload only clears the retained message.
    if (payload.length > 0) {
      scheduler.execute(() -> fleet.receive(payload));
    }
  }

  private void enqueue(Request request) {
    if (request.payload().length > Operations.MAX_REQUEST_BYTES) {
      answer(request);
      return;
    }
    try {
      worker.execute(() -> answer(request));
    } catch (RejectedExecutionException e) {
      refuse(request, new LinkedHashMap<>(), "too many requests are waiting; send it again later");
    }
  }

  private void answer(Request request) {
    Map<String, Object> reply = new LinkedHashMap<>();
    try {
      Map<String, Object> body =
          new LinkedHashMap<>(
              request.payload().length == 0 ? Map.of() : Operations.parse(request.payload()));
      Object transaction = body.remove(TRANSACTION);
      if (transaction != null) {
        reply.put(TRANSACTION, transaction);
      }
      Object data = perform(request, body, transaction != null);
      reply.put("status", "ok");
      reply.put("data", data);
      reply(request, reply);
    } catch (Refusal e) {
      LOG.info("refused {}: {}", request.topic(), e.getMessage());
      refuse(request, reply, String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      LOG.error("{} failed", request.topic(), e);
      refuse(request, reply, "the gateway failed; its log says why");
    }
  }

  private Object perform(Request request, Map<String, Object> body, boolean hasTransaction) {
    Operation operation = Operation.named(request.operation());
    if (request.retained()) {
      throw Refusal.invalid(
          "a retained command would be repeated at each reconnect, so it is ignored; send it without retain");
    }
    if (request.payload().length == 0 && operation.effect() == Operation.Effect.CHANGES) {
      throw Refusal.invalid(
          "an empty message only clears a retained one; for no arguments, send {}");
    }

    Object expires = body.remove(EXPIRES);
    if (expires != null && Operations.time(EXPIRES, expires).isBefore(scheduler.now())) {
      throw Refusal.invalid("expires: this command expired at " + expires);
    }
    if (expires != null && clock.isWrong()) {
      throw Refusal.invalid("expires: the gateway's clock is wrong, so this may have expired");
    }
    boolean guarded = hasTransaction && operation.effect() == Operation.Effect.CHANGES;
    String fingerprint = CompletedTransactions.fingerprint(request.topic(), request.payload());
    if (guarded && host.onLoop(() -> transactions.contains(fingerprint))) {
      throw Refusal.invalid("transaction: this one was carried out before, so nothing has changed");
    }
    Object result = operations.perform(operation, request.arguments(body), CALLER);
    if (guarded) {
      scheduler.execute(() -> transactions.add(fingerprint));
    }
    return result;
  }

  private void refuse(Request request, Map<String, Object> reply, String why) {
    reply.remove("data");
    reply.put("status", "error");
    reply.put("error", why);
    reply(request, reply);
  }

  private void reply(Request request, Map<String, Object> reply) {
    connection.publish(
        request.root() + "response/" + request.operation(),
        Json.write(reply).getBytes(UTF_8),
        false);
  }

  /** The topic is what follows the gateway's root: {@code request/NAME} or {@code node/ID/set}. */
  private record Request(String root, String topic, byte[] payload, boolean retained) {
    String operation() {
      return topic.substring(topic.lastIndexOf('/') + 1);
    }

    Map<String, Object> arguments(Map<String, Object> body) {
      if (!topic.startsWith("node/")) {
        return body;
      }
      Map<String, Object> arguments = new HashMap<>();
      arguments.put(Parameter.BY.key(), body.remove(Parameter.BY.key()));
      arguments.put(Parameter.NODE.key(), topic.split("/")[1]);
      arguments.put(Parameter.SETTINGS.key(), body);
      return arguments;
    }
  }
}
