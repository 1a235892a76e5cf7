package io.dormouse.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import io.dormouse.gateway.api.Tokens.Role;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.ops.Operation;
import io.dormouse.gateway.ops.Operations;
import io.dormouse.gateway.ops.Parameter;
import io.dormouse.gateway.ops.Refusal;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers HTTP requests: the operations, health, metrics and the console's files. */
final class HttpApi {
  private static final Logger LOG = LoggerFactory.getLogger(HttpApi.class);
  private static final String BY_NAME = "/api/operations/";

  private final Operations operations;
  private final Supplier<Health> health;

  private volatile Tokens tokens;

  HttpApi(Operations operations, Supplier<Health> health, Tokens tokens) {
    this.operations = operations;
    this.health = health;
    this.tokens = tokens;
  }

  void replaceTokens(Tokens next) {
    tokens = next;
  }

  void handle(HttpExchange http, RequestThreads.Client client) throws IOException {
    try (Exchange exchange = new Exchange(http, client)) {
      try {
        answer(exchange);
      } catch (Refusal e) {
        exchange.sendJson(e.status(), Map.of("error", String.valueOf(e.getMessage())));
      } catch (RuntimeException e) {
        LOG.error("{} {} failed", exchange.method(), exchange.rawPath(), e);
        exchange.sendJson(500, Map.of("error", "the gateway failed; its log says why"));
      }
    }
  }

  private void answer(Exchange exchange) throws IOException {
    String path = exchange.rawPath();
    if (path.equals("/healthz")) {
      Health now = health.get();
      exchange.sendJson(now.alive() ? 200 : 503, now.toPlain());
    } else if (!path.startsWith("/api/") && !path.equals("/metrics")) {
      ConsoleFiles.serve(exchange);
    } else {
      answer(exchange, path, authenticate(exchange));
    }
  }

  private void answer(Exchange exchange, String path, Role role) throws IOException {
    String request = exchange.method() + " " + path;
    if (request.equals("GET /metrics")) {
      exchange.whileMemoryAllows(() -> sendMetrics(exchange, role));
    } else if (request.equals("GET /api/battery-changes.csv")) {
      exchange.whileMemoryAllows(() -> sendBatteryChanges(exchange, role));
    } else if (request.equals("GET /api/openapi.json")) {
      exchange.sendJson(200, OpenApi.document());
    } else if (request.equals("GET /api/role")) {
      exchange.sendJson(200, Map.of("role", role.name().toLowerCase(Locale.ROOT)));
    } else if (request.startsWith("POST " + BY_NAME)) {
      Operation operation = Operation.named(path.substring(BY_NAME.length()));
      exchange.sendJson(200, perform(exchange, role, operation, exchange.jsonBody()));
    } else {
      follow(exchange, path, role);
    }
  }

  private void sendMetrics(Exchange exchange, Role role) throws IOException {
    Object status = perform(exchange, role, Operation.STATUS, Map.of());
    Iterable<?> nodes = (Iterable<?>) perform(exchange, role, Operation.NODES, Map.of());
    exchange.stream(PrometheusMetrics.CONTENT_TYPE, new PrometheusMetrics(status, nodes)::writeTo);
  }

  private void sendBatteryChanges(Exchange exchange, Role role) throws IOException {
    Iterable<?> changes =
        (Iterable<?>) perform(exchange, role, Operation.BATTERY_CHANGES, Map.of());
    exchange.setHeader("Content-Disposition", "attachment; filename=\"battery-changes.csv\"");
    exchange.send(200, "text/csv; charset=utf-8", BatteryChangesCsv.of(changes).getBytes(UTF_8));
  }

  private void follow(Exchange exchange, String path, Role role) throws IOException {
    List<Route> routes = Route.ALL.stream().filter(route -> route.match(path).isPresent()).toList();
    if (routes.isEmpty()) {
      throw Refusal.notFound("there is nothing at " + path + "; see /api/openapi.json");
    }
    for (Route route : routes) {
      if (route.method().equals(exchange.method())) {
        exchange.sendJson(
            200, perform(exchange, role, route.operation(), arguments(exchange, route)));
        return;
      }
    }
    String methods = routes.stream().map(Route::method).collect(Collectors.joining(", "));
    exchange.setHeader("Allow", methods);
    throw new Refusal(405, path + " takes " + methods);
  }

  private static Map<String, Object> arguments(Exchange exchange, Route route) throws IOException {
    Map<String, String> texts = new HashMap<>(exchange.query());
    texts.putAll(route.match(exchange.rawPath()).orElseThrow());
    Map<String, Object> arguments = new HashMap<>();
    if (route.hasBody()) {
      Map<String, Object> body = exchange.jsonBody();
      arguments.putAll(route.bodyIsSettings() ? Map.of(Parameter.SETTINGS.key(), body) : body);
    }
    texts.forEach((key, text) -> arguments.put(key, Parameter.fromText(key, text)));
    return arguments;
  }

  private Object perform(
      Exchange exchange, Role role, Operation operation, Map<String, Object> arguments) {
    if (role == Role.READER && operation.effect() == Operation.Effect.CHANGES) {
      throw new Refusal(403, "this token is read-only");
    }
    String route = exchange.header("User-Agent").startsWith("dormouse-ctl") ? "cli" : "http";
    return operations.perform(
        operation, arguments, new Audit.Caller("operator", route + " from " + exchange.client()));
  }

  private Role authenticate(Exchange exchange) {
    Optional<Role> role = tokens.roleOf(exchange.header("Authorization"));
    if (role.isEmpty()) {
      exchange.setHeader("WWW-Authenticate", "Bearer");
      throw new Refusal(401, "send the gateway's token as 'Authorization: Bearer TOKEN'");
    }
    return role.get();
  }
}
