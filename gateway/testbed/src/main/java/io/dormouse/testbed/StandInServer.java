package io.dormouse.testbed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** An HTTP server on loopback that answers as told and remembers what it accepted. */
public final class StandInServer implements AutoCloseable {
  public static final Answer SIGN_IN_PAGE =
      new Answer(200, "<!DOCTYPE html><form method=post><input type=password name=p></form>");

  private final HttpServer server;
  private final List<Request> accepted = new CopyOnWriteArrayList<>();

  /** A header that is missing is empty. */
  public record Request(String path, String authorization, String idempotencyKey, String body) {}

  /** An endless answer repeats its body until the client hangs up, or up to a gigabyte. */
  public record Answer(int status, String body, Map<String, String> headers, boolean endless) {
    public Answer(int status) {
      this(status, "");
    }

    public Answer(int status, String body) {
      this(status, body, Map.of(), false);
    }
  }

  public StandInServer(Function<Request, Answer> answers) throws IOException {
    server = HttpServer.create(new InetSocketAddress(Loopback.HOST, 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            Request request =
                new Request(
                    exchange.getRequestURI().getPath(),
                    header(exchange, "Authorization"),
                    header(exchange, "Idempotency-Key"),
                    new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            Answer answer = answers.apply(request);
            if (answer.status() < 300 && !answer.equals(SIGN_IN_PAGE)) {
              accepted.add(request);
            }
            send(answer, exchange);
          }
        });
    server.start();
  }

  public String url() {
    return "http://" + Loopback.HOST + ":" + server.getAddress().getPort();
  }

  public List<Request> accepted() {
    return accepted;
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private static String header(HttpExchange exchange, String name) {
    return requireNonNullElse(exchange.getRequestHeaders().getFirst(name), "");
  }

  private static void send(Answer answer, HttpExchange exchange) throws IOException {
    byte[] body = answer.body().getBytes(UTF_8);
    answer.headers().forEach(exchange.getResponseHeaders()::set);
    long length = answer.endless() ? 1 << 30 : body.length;
    exchange.sendResponseHeaders(answer.status(), length == 0 ? -1 : length);
    for (long sent = 0; sent < length; sent += body.length) {
      exchange.getResponseBody().write(body);
    }
  }
}
