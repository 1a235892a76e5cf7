package io.dormouse.gateway.api;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.dormouse.config.BadInputException;
import io.dormouse.config.settings.HttpSettings;
import io.dormouse.config.settings.ListenAddress;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.ops.Operations;
import io.dormouse.gateway.sink.Tls;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The gateway's HTTP server, which follows the settings as they change. */
public final class HttpFront implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpFront.class);

  private static final Duration PATIENCE = Duration.ofSeconds(20);

  /** So that a burst of connections does not make the kernel turn away the next one. */
  private static final int BACKLOG = 1024;

  private final Operations operations;
  private final Supplier<Health> health;
  private final Threads owner;
  private volatile @Nullable Running running;

  public HttpFront(Operations operations, Supplier<Health> health) {
    this(operations, health, new Threads());
  }

  /** For the gateway itself, which has one owner for all of its threads. */
  @Internal
  public HttpFront(Operations operations, Supplier<Health> health, Threads owner) {
    this.owner = owner;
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
    if (old != null && old.servesAs(settings)) {
      old.api().replaceTokens(tokens);
      return;
    }
    SSLContext tls = tls(settings);
    close();
    try {
      running = listen(settings, tls, new HttpApi(operations, health, tokens));
    } catch (UncheckedIOException e) {
      running = old == null ? null : listen(old.settings(), old.tls(), old.api());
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
      old.threads().close();
    }
  }

  private static @Nullable SSLContext tls(HttpSettings settings) {
    try {
      return settings.certFile() == null
          ? null
          : Tls.load(null, settings.certFile(), settings.keyFile()).context();
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException("http.cert-file and http.key-file: " + e.getMessage(), e);
    }
  }

  private static HttpServer bind(InetSocketAddress address, @Nullable SSLContext tls)
      throws IOException {
    if (tls == null) {
      return HttpServer.create(address, BACKLOG);
    }
    HttpsServer server = HttpsServer.create(address, BACKLOG);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    return server;
  }

  private Running listen(HttpSettings settings, @Nullable SSLContext tls, HttpApi api) {
    ListenAddress listen = settings.listen();
    HttpServer server;
    try {
      server =
          bind(new InetSocketAddress(InetAddress.getByName(listen.host()), listen.port()), tls);
    } catch (IOException e) {
      throw new UncheckedIOException(
          "cannot listen on " + listen + ": " + e.getMessage() + "; choose another address", e);
    }
    RequestThreads threads = new RequestThreads(owner, PATIENCE);
    server.setExecutor(threads);
    server.createContext("/", http -> api.handle(http, threads.client()));
    server.start();
    Running started = new Running(settings, tls, server, threads, api);
    LOG.info("the console is at {}", started.address());
    return started;
  }

  private record Running(
      HttpSettings settings,
      @Nullable SSLContext tls,
      HttpServer server,
      RequestThreads threads,
      HttpApi api) {
    URI address() {
      return settings.address(server.getAddress().getPort());
    }

    boolean servesAs(HttpSettings other) {
      return settings.listen().equals(other.listen())
          && Objects.equals(settings.certFile(), other.certFile())
          && Objects.equals(settings.keyFile(), other.keyFile());
    }
  }
}
