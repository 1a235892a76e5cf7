package io.dormouse.gateway.api;

import com.sun.net.httpserver.HttpServer;
import io.dormouse.config.settings.HttpSettings;
import io.dormouse.config.settings.ListenAddress;
import io.dormouse.gateway.ops.Operations;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The gateway's HTTP server, which follows the settings as they change. */
public final class HttpFront implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpFront.class);

  /** Each waits for one client, so there are enough that a few slow ones shut nobody out. */
  private static final int MOST_THREADS = 32;

  private final Operations operations;
  private final Supplier<Health> health;
  private volatile @Nullable Running running;

  public HttpFront(Operations operations, Supplier<Health> health) {
    this.operations = operations;
    this.health = health;
  }

  /** Starts, moves or stops the server. If that fails, it goes on as before. */
  public void update(@Nullable HttpSettings settings, Path dataDir) {
    Running old = running;
    if (settings == null) {
      close();
      return;
    }
    Tokens tokens = new Tokens(settings, dataDir);
    if (old != null && old.listen().equals(settings.listen())) {
      old.api().replaceTokens(tokens);
      return;
    }
    close();
    try {
      running = listen(settings.listen(), new HttpApi(operations, health, tokens));
    } catch (UncheckedIOException e) {
      running = old == null ? null : listen(old.listen(), old.api());
      throw e;
    }
  }

  /** Where the console is, with the port that was really taken. */
  public Optional<URI> address() {
    return Optional.ofNullable(running).map(Running::address);
  }

  @Override
  public void close() {
    Running old = running;
    running = null;
    if (old != null) {
      old.server().stop(0);
      Pools.stop(old.threads());
    }
  }

  private static Running listen(ListenAddress listen, HttpApi api) {
    HttpServer server;
    try {
      server =
          HttpServer.create(
              new InetSocketAddress(InetAddress.getByName(listen.host()), listen.port()), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(
          "cannot listen on " + listen + ": " + e.getMessage() + "; choose another address", e);
    }
    ExecutorService threads =
        new ThreadPoolExecutor(
            0,
            MOST_THREADS,
            1,
            TimeUnit.MINUTES,
            new SynchronousQueue<>(),
            task -> new Thread(task, "dormouse-http"),
            new ThreadPoolExecutor.CallerRunsPolicy());
    server.setExecutor(threads);
    server.createContext("/", api);
    server.start();
    Running started = new Running(listen, server, threads, api);
    LOG.info("the console is at {}", started.address());
    return started;
  }

  private record Running(
      ListenAddress listen, HttpServer server, ExecutorService threads, HttpApi api) {
    URI address() {
      return URI.create("http://" + listen.host() + ":" + server.getAddress().getPort() + "/");
    }
  }
}
