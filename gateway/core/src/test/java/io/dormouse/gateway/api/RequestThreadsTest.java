package io.dormouse.gateway.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.testbed.Loopback;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Mostly one client at a time, so that it is the time limit that drops it, and no crowd. */
class RequestThreadsTest {
  private static final InetSocketAddress ANY_PORT = new InetSocketAddress(Loopback.HOST, 0);
  private static final Duration PATIENCE = Duration.ofMillis(300);

  private final RequestThreads threads = new RequestThreads(new Threads(), PATIENCE);
  private final CountDownLatch ended = new CountDownLatch(1);
  private final Socket client = new Socket();
  private @Nullable HttpServer server;

  private interface Handler {
    void handle(Exchange exchange) throws IOException;
  }

  private void serve(HttpServer chosen, String request, Handler handler) throws IOException {
    server = chosen;
    server.setExecutor(
        task ->
            threads.execute(
                () -> {
                  task.run();
                  ended.countDown();
                }));
    server.createContext(
        "/",
        http -> {
          try (Exchange exchange = new Exchange(http, threads.client())) {
            handler.handle(exchange);
          }
        });
    server.start();
    client.connect(server.getAddress());
    client.setSoTimeout(60_000);
    client.getOutputStream().write(request.getBytes(ISO_8859_1));
  }

  private void assertDropped() throws IOException, InterruptedException {
    assertThat(ended.await(1, TimeUnit.MINUTES)).isTrue();
    try {
      assertThat(client.getInputStream().transferTo(OutputStream.nullOutputStream()))
          .isLessThan(1 << 30);
    } catch (SocketException e) {
      assertThat(e).as("closed with the request unread").hasMessageContaining("reset");
    }
  }

  @AfterEach
  void stop() throws IOException {
    client.close();
    if (server != null) {
      server.stop(0);
    }
    threads.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "GET / HT",
        "PUT /read HTTP/1.1\r\nContent-Length: 9\r\n\r\n{",
        "PUT /unread HTTP/1.1\r\nContent-Length: 9\r\n\r\n{",
        "GET /long HTTP/1.1\r\n\r\n"
      })
  void aClientThatStallsIsDropped(String request) throws Exception {
    serve(
        HttpServer.create(ANY_PORT, 0),
        request,
        exchange -> {
          switch (exchange.rawPath()) {
            case "/read" -> exchange.sendJson(200, exchange.jsonBody());
            case "/unread" -> exchange.sendJson(200, Map.of());
            default ->
                exchange.stream(
                    "text/plain",
                    out -> {
                      for (int i = 0; i < 1024; i++) {
                        out.write(new byte[1 << 20]);
                      }
                    });
          }
        });

    assertDropped();
  }

  @Test
  void soIsOneThatNeverFinishesItsHandshake() throws Exception {
    HttpsServer secure = HttpsServer.create(ANY_PORT, 0);
    secure.setHttpsConfigurator(new HttpsConfigurator(SSLContext.getDefault()));
    serve(secure, "\26\3\1\2\0\1", exchange -> {});

    assertDropped();
  }

  @Test
  void aLargeAnswerDisplacesOneOfThoseThatHaveStalledAndNoMore() throws Exception {
    CountDownLatch stalled = new CountDownLatch(3);
    AtomicInteger dropped = new AtomicInteger();
    CompletableFuture<Boolean> served = new CompletableFuture<>();
    try (RequestThreads patient = new RequestThreads(new Threads(), Duration.ofHours(1))) {
      for (int i = 0; i < 3; i++) {
        answerLarge(
            patient,
            () -> {
              stalled.countDown();
              while (!Thread.currentThread().isInterrupted()) {
                LockSupport.park();
              }
              dropped.incrementAndGet();
            },
            new CompletableFuture<>());
      }
      stalled.await();
      answerLarge(patient, () -> {}, served);

      assertThat(served.get(1, TimeUnit.MINUTES)).isTrue();
      assertThat(dropped).hasValue(1);
    }
  }

  private static void answerLarge(
      RequestThreads pool, RequestThreads.Transfer transfer, CompletableFuture<Boolean> served) {
    pool.execute(
        () -> {
          RequestThreads.Client self = pool.client();
          try {
            self.proceed();
            served.complete(self.runLarge(() -> self.await(transfer)));
          } catch (IOException e) {
            served.completeExceptionally(e);
          }
        });
  }

  @Test
  void theGatewaysOwnWorkIsNeverInterrupted() throws Exception {
    CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
    threads.execute(
        () -> {
          try {
            threads.client().proceed();
          } catch (IOException droppedBeforeItBegan) {
            // A busy machine may take longer than the patience to get this far.
          }
          LockSupport.parkNanos(PATIENCE.multipliedBy(3).toNanos());
          interrupted.complete(Thread.currentThread().isInterrupted());
        });

    assertThat(interrupted.get(1, TimeUnit.MINUTES)).isFalse();
  }
}
