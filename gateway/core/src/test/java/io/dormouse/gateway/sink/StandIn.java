package io.dormouse.gateway.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import io.dormouse.testbed.Loopback;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.ToIntFunction;

/** An HTTP server on loopback that answers as told and remembers what it accepted. */
final class StandIn implements AutoCloseable {
  private final HttpServer server;
  private final List<Request> accepted = new CopyOnWriteArrayList<>();

  record Request(String path, String authorization, String idempotencyKey, String body) {}

  StandIn(ToIntFunction<Request> status) throws IOException {
    server = HttpServer.create(new InetSocketAddress(Loopback.HOST, 0), 0);
    server.createContext(
        "/",
        exchange -> {
          Request request =
              new Request(
                  exchange.getRequestURI().getPath(),
                  exchange.getRequestHeaders().getFirst("Authorization"),
                  exchange.getRequestHeaders().getFirst("Idempotency-Key"),
                  new String(exchange.getRequestBody().readAllBytes(), UTF_8));
          int answer = status.applyAsInt(request);
          if (answer < 300) {
            accepted.add(request);
          }
          exchange.sendResponseHeaders(answer, -1);
          exchange.close();
        });
    server.start();
  }

  String url() {
    return "http://" + Loopback.HOST + ":" + server.getAddress().getPort();
  }

  List<Request> accepted() {
    return accepted;
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
