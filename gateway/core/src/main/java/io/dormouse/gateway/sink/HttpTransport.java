package io.dormouse.gateway.sink;

import static java.util.Objects.requireNonNull;

import io.dormouse.gateway.internal.running.PoolThreads;
import io.dormouse.gateway.internal.running.Threads;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import okhttp3.Call;
import okhttp3.ConnectionSpec;
import okhttp3.Headers;
import okhttp3.HttpUrl;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.Response;
import okhttp3.ResponseBody;
import okio.BufferedSource;
import okio.Okio;
import org.jspecify.annotations.Nullable;

/**
 * OkHttp for one sink: one request at a time, each with a deadline, and an exception for any answer
 * but success. OkHttp's own time-outs run on a JVM-wide thread that would outlive a stopped bundle,
 * so this has a thread of its own for them.
 */
final class HttpTransport implements AutoCloseable {
  private static final long LONGEST_ANSWER_BYTES = 64 * 1024;

  private final URI url;
  private final @Nullable Path caFile;
  private final @Nullable String authorization;
  private final Duration timeout;
  private final PoolThreads threads;
  private final ScheduledThreadPoolExecutor deadlines;
  private @Nullable OwnConnectionPool connections;
  private volatile @Nullable Call call;
  private Answer lastAnswer = new Answer(0, Headers.of(), "");

  /** The body is only the start of a long one. */
  record Answer(int status, Headers headers, String body) {}

  HttpTransport(
      URI url,
      @Nullable Path caFile,
      @Nullable String authorization,
      Duration timeout,
      Threads threads) {
    this.url = url;
    this.caFile = caFile;
    this.authorization = authorization;
    this.timeout = timeout;
    this.threads = threads.pool("http-client");
    deadlines = new ScheduledThreadPoolExecutor(1, this.threads);
    deadlines.setRemoveOnCancelPolicy(true);
  }

  OkHttpClient.Builder client() throws IOException {
    // OkHttp's own complaints would quote a part of either.
    if (HttpUrl.parse(url.toString()) == null) {
      throw new IOException("the url has no valid host and port");
    }
    if (authorization != null && !authorization.matches("[\\t -~]*")) {
      throw new IOException("the token holds a line break or a character that is not ASCII");
    }
    OkHttpClient.Builder client =
        new OkHttpClient.Builder()
            .connectionPool(connections().pool())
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

  /** For a caller whose library hides it. */
  Answer lastAnswer() {
    return lastAnswer;
  }

  @Override
  public synchronized void close() {
    deadlines.shutdownNow();
    Call running = call;
    if (running != null) {
      running.cancel();
    }
    if (connections != null) {
      connections.close();
    }
    threads.stop(deadlines);
  }

  private synchronized OwnConnectionPool connections() {
    if (connections == null) {
      connections = new OwnConnectionPool(threads);
    }
    return connections;
  }

  private Response exchange(Interceptor.Chain chain) throws IOException {
    Request.Builder request =
        chain
            .request()
            .newBuilder()
            .header("User-Agent", "dormouse")
            .header("Accept-Encoding", "identity");
    if (authorization != null) {
      request.header("Authorization", authorization);
    }
    call = chain.call();
    Future<?> deadline =
        deadlines.schedule(chain.call()::cancel, timeout.toMillis(), TimeUnit.MILLISECONDS);
    Response response;
    try {
      response = chain.proceed(request.build());
      lastAnswer =
          new Answer(response.code(), response.headers(), readBody(response, chain.call()));
    } catch (ProtocolException e) {
      // Its message quotes the answer, which may be an echo of the request and its secrets.
      throw new IOException("the server's answer is not valid HTTP");
    } catch (IOException e) {
      throw chain.call().isCanceled()
          ? new SocketTimeoutException("no answer within " + timeout.toMillis() + " ms")
          : e;
    } finally {
      deadline.cancel(false);
      call = null;
    }
    if (!response.isSuccessful()) {
      throw new HttpStatusException(lastAnswer, "");
    }
    return response.newBuilder().body(ResponseBody.create(lastAnswer.body(), null)).build();
  }

  /**
   * Reads until the body ends or fails, either of which frees the connection. Closing a body before
   * its end would start the JVM-wide thread for time-outs.
   */
  private static String readBody(Response response, Call call) throws IOException {
    BufferedSource body = requireNonNull(response.body()).source();
    if (!body.request(LONGEST_ANSWER_BYTES)) {
      return body.readUtf8();
    }
    String start = body.readUtf8(LONGEST_ANSWER_BYTES);
    call.cancel();
    try {
      body.readAll(Okio.blackhole());
      return start;
    } catch (IOException cancelled) {
      return start;
    }
  }
}
