package io.dormouse.gateway.sink;

import io.dormouse.analytics.model.Durations;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import okhttp3.Call;
import okhttp3.ConnectionPool;
import okhttp3.ConnectionSpec;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.Response;
import okhttp3.ResponseBody;
import okhttp3.internal.concurrent.TaskRunner;
import okhttp3.internal.connection.RealConnectionPool;
import org.jspecify.annotations.Nullable;

/**
 * OkHttp for one sink: one request at a time, each with a deadline, and an exception for any answer
 * but success. OkHttp's own time-outs and pool run on JVM-wide threads that would outlive a stopped
 * bundle, so this has threads of its own for both.
 */
final class Http implements AutoCloseable {
  private static final long LONGEST_ANSWER_BYTES = 64 * 1024;
  private static final Duration LONGEST_RETRY_AFTER = Duration.ofMinutes(10);

  private final URI url;
  private final @Nullable Path caFile;
  private final @Nullable String authorization;
  private final Duration timeout;
  private final Threads threads = new Threads("dormouse-http");
  private final ScheduledThreadPoolExecutor deadlines = new ScheduledThreadPoolExecutor(1, threads);
  private TaskRunner.@Nullable RealBackend cleaner;
  private @Nullable ConnectionPool pool;
  private volatile @Nullable Call call;

  /** The server answered, but not with success. */
  static final class StatusException extends IOException {
    private final int status;
    private final String body;
    private final Duration retryAfter;

    private StatusException(Response response, String body) {
      super("the server answered " + response.code());
      this.status = response.code();
      this.body = body;
      String seconds = String.valueOf(response.header("Retry-After"));
      this.retryAfter =
          seconds.matches("\\d{1,9}") ? Duration.ofSeconds(Long.parseLong(seconds)) : Duration.ZERO;
    }

    private StatusException(StatusException plain, String explanation) {
      super(plain.getMessage() + ": " + explanation);
      this.status = plain.status;
      this.body = plain.body;
      this.retryAfter = plain.retryAfter;
    }

    StatusException explained(String explanation) {
      return new StatusException(this, explanation);
    }

    int status() {
      return status;
    }

    String body() {
      return body;
    }

    Duration retryAfter() {
      return Durations.min(retryAfter, LONGEST_RETRY_AFTER);
    }
  }

  Http(URI url, @Nullable Path caFile, @Nullable String authorization, Duration timeout) {
    this.url = url;
    this.caFile = caFile;
    this.authorization = authorization;
    this.timeout = timeout;
    deadlines.setRemoveOnCancelPolicy(true);
  }

  OkHttpClient.Builder client() throws IOException {
    OkHttpClient.Builder client =
        new OkHttpClient.Builder()
            .connectionPool(pool())
            .protocols(List.of(Protocol.HTTP_1_1))
            .followRedirects(false)
            .connectTimeout(timeout)
            .readTimeout(Duration.ZERO)
            .writeTimeout(Duration.ZERO)
            .addInterceptor(this::exchange);
    if (!"https".equalsIgnoreCase(url.getScheme())) {
      // Spares loading the system's certificates.
      return client.connectionSpecs(List.of(ConnectionSpec.CLEARTEXT));
    }
    Tls tls = Tls.load(caFile, null, null);
    return client.sslSocketFactory(tls.sockets(), tls.trust());
  }

  @Override
  public synchronized void close() {
    deadlines.shutdownNow();
    Call running = call;
    if (running != null) {
      running.cancel();
    }
    if (pool != null && cleaner != null) {
      pool.evictAll();
      cleaner.shutdown();
    }
    threads.interruptAndJoin();
  }

  private synchronized ConnectionPool pool() {
    if (pool == null) {
      cleaner = new TaskRunner.RealBackend(threads);
      pool =
          new ConnectionPool(
              new RealConnectionPool(new TaskRunner(cleaner), 1, 1, TimeUnit.MINUTES));
    }
    return pool;
  }

  private Response exchange(Interceptor.Chain chain) throws IOException {
    Request.Builder request = chain.request().newBuilder().header("User-Agent", "dormouse");
    if (authorization != null) {
      request.header("Authorization", authorization);
    }
    call = chain.call();
    Future<?> deadline =
        deadlines.schedule(chain.call()::cancel, timeout.toMillis(), TimeUnit.MILLISECONDS);
    try (Response response = chain.proceed(request.build())) {
      ResponseBody body = response.peekBody(LONGEST_ANSWER_BYTES);
      if (!response.isSuccessful()) {
        throw new StatusException(response, body.string());
      }
      return response.newBuilder().body(body).build();
    } catch (IOException e) {
      throw chain.call().isCanceled()
          ? new SocketTimeoutException("no answer within " + timeout.toMillis() + " ms")
          : e;
    } finally {
      deadline.cancel(false);
      call = null;
    }
  }
}
