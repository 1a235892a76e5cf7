package io.dormouse.gateway.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.config.schema.Secret;
import io.dormouse.config.settings.InfluxSettings;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.sink.UnclearRefusalException.Proof;
import io.dormouse.radio.time.Backoff;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.Credentials;
import org.influxdb.InfluxDB;
import org.influxdb.InfluxDBException;
import org.influxdb.InfluxDBFactory;
import org.influxdb.dto.Query;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes series through {@code /write}, which InfluxDB 1, 2 and 3 all serve. */
final class InfluxSink implements Sink {
  private static final Logger LOG = LoggerFactory.getLogger(InfluxSink.class);
  private static final int BATCH = 5000;
  private static final long PING_NANOS = TimeUnit.SECONDS.toNanos(30);

  /** How InfluxDB 1, 2, 3 and Cloud, and VictoriaMetrics, all acknowledge a write. */
  private static final int NO_CONTENT = 204;

  private static final String VERSION_HEADER = "X-Influxdb-Version";

  /**
   * Each refusal is followed by up to so many writes that must succeed. Their number is random, so
   * that no server which fails now and then, in whatever pattern, can keep in step with them.
   */
  private static final int MOST_PROBES = 4;

  /** A server that does not go by the point matches so many with odds of 1 in 4 million. */
  private static final int REFUSALS = 12;

  /** How InfluxDB blames points. These words only shorten the proof. */
  private static final Pattern BLAME =
      Pattern.compile("partial write|unable to parse|parsing failed|field type conflict");

  /** These need no proof: a whole backlog can be too old, and it will never be younger. */
  private static final Pattern TOO_OLD =
      Pattern.compile("(beyond|outside)( of)?( the)? retention (policy|period)");

  /** InfluxDB 2.0 and 3 answer 400 to an empty write, but only after checking the token. */
  private static final Pattern NO_POINTS = Pattern.compile("requires points|write was empty");

  private static final Pattern DROPPED = Pattern.compile("dropped=(\\d{1,9})");

  private final InfluxSettings settings;
  private final LineProtocol lines;
  private final HttpTransport http;
  private @Nullable InfluxDB client;
  private long pingAtNanos = System.nanoTime();
  private int pointsPerRequest = BATCH;
  private int successes;

  /** A point that the server has taken. Written again, it overwrites only itself. */
  private @Nullable Entry probe;

  InfluxSink(InfluxSettings settings, String gateway, Duration timeout, Threads threads) {
    this.settings = settings;
    this.lines = new LineProtocol(gateway);
    this.http =
        new HttpTransport(
            settings.url(), settings.caFile(), authorization(settings), timeout, threads);
  }

  @Override
  public boolean accepts(Entry.Kind kind) {
    return kind != Entry.Kind.NODE_STATE && kind != Entry.Kind.FLEET_STATUS;
  }

  /**
   * A point stamped in 1970 could never be put right, so this sink waits for the clock for ever.
   */
  @Override
  public Pace pace() {
    return new Pace(
        BATCH,
        Duration.ofSeconds(2),
        new Backoff(Duration.ofMillis(250), Duration.ofSeconds(10)),
        ChronoUnit.FOREVER.getDuration());
  }

  @Override
  public boolean connect() throws IOException {
    if (System.nanoTime() - pingAtNanos >= 0) {
      try {
        call(InfluxDB::ping);
      } catch (HttpStatusException e) {
        LOG.debug("The server does not serve /ping, but it is there", e);
      }
    }
    return false;
  }

  @Override
  public void send(List<Entry> entries) throws IOException {
    for (int sent = 0; sent < entries.size(); ) {
      List<Entry> part = entries.subList(sent, Math.min(entries.size(), sent + pointsPerRequest));
      try {
        write(text(part));
        sent += part.size();
        probe = entries.get(sent - 1);
        if (++successes % 64 == 0) {
          pointsPerRequest = Math.min(BATCH, 2 * pointsPerRequest);
        }
      } catch (SocketTimeoutException e) {
        // The link may be too slow for a request of this size.
        pointsPerRequest = Math.min(pointsPerRequest, Math.max(100, part.size() / 2));
        throw e;
      } catch (HttpStatusException e) {
        if (e.answer().status() != 413 || part.size() == 1) {
          throw judge(e, entries.size());
        }
        pointsPerRequest = part.size() / 2;
      }
    }
  }

  @Override
  public void close() {
    http.close();
  }

  /** Asks for the server's version and tries the credentials with a write of no points. */
  String check() throws IOException {
    String version = null;
    String remark = "";
    try {
      call(InfluxDB::ping);
      version = http.lastAnswer().headers().get(VERSION_HEADER);
      writeOnce("");
    } catch (HttpStatusException e) {
      HttpTransport.Answer answer = e.answer();
      if (answer.status() == 404 && answer.body().contains("database not found")) {
        remark = ", without the database " + settings.database() + " so far";
      } else if (answer.status() != 400 || !NO_POINTS.matcher(answer.body()).find()) {
        throw explained(e);
      }
    }
    // VictoriaMetrics names a version only when it is written to.
    version = version == null ? http.lastAnswer().headers().get(VERSION_HEADER) : version;
    if (version == null) {
      throw new IOException("a server answers, but it does not say that it is InfluxDB");
    }
    return ("InfluxDB " + version).strip() + remark;
  }

  private String text(List<Entry> entries) throws RefusedException {
    StringBuilder text = new StringBuilder(100 * entries.size());
    for (Entry entry : entries) {
      if (!lines.append(entry, text)) {
        throw new RefusedException("it has no value that InfluxDB can store");
      }
    }
    return text.toString();
  }

  private void write(String text) throws IOException {
    try {
      writeOnce(text);
    } catch (HttpStatusException e) {
      if (e.answer().status() != 404 || !createDatabase()) {
        throw e;
      }
      writeOnce(text);
    }
  }

  private void writeOnce(String text) throws IOException {
    call(
        db ->
            db.write(
                settings.database(),
                null,
                InfluxDB.ConsistencyLevel.ONE,
                TimeUnit.NANOSECONDS,
                text));
    if (http.lastAnswer().status() != NO_CONTENT) {
      throw new HttpStatusException(http.lastAnswer(), "");
    }
  }

  /** Returns false where this user may not. */
  private boolean createDatabase() throws IOException {
    String quoted = settings.database().replace("\\", "\\\\").replace("\"", "\\\"");
    try {
      call(db -> db.query(new Query("CREATE DATABASE \"" + quoted + "\"", null, true)));
      return true;
    } catch (HttpStatusException e) {
      LOG.debug("Cannot create the database", e);
      return false;
    }
  }

  /** Says how far an answer can be believed to blame the points. */
  private IOException judge(HttpStatusException failure, int points) throws IOException {
    if (!failure.mayBlameContent()) {
      return explained(failure);
    }
    String reason = FailureText.of(explained(failure));
    String words =
        Set.of(400, 422).contains(failure.answer().status()) ? failure.answer().body() : "";
    Matcher dropped = DROPPED.matcher(words);
    boolean ofEach = dropped.find() && Integer.parseInt(dropped.group(1)) == points;
    if (TOO_OLD.matcher(words).find()) {
      return new RefusedException(reason, ofEach);
    }
    boolean blamed = BLAME.matcher(words).find();
    int probes = blamed ? 1 : 1 + ThreadLocalRandom.current().nextInt(MOST_PROBES);
    Proof proof = blamed ? new Proof(0, 2, ofEach, () -> {}) : new Proof(1, REFUSALS);
    return new UnclearRefusalException(reason, takesProbes(probes) ? proof : Proof.IMPOSSIBLE);
  }

  private boolean takesProbes(int count) throws IOException {
    if (probe == null) {
      return false;
    }
    String text = text(List.of(probe));
    try {
      for (int i = 0; i < count; i++) {
        write(text);
      }
      return true;
    } catch (HttpStatusException e) {
      if (!e.mayBlameContent()) {
        throw explained(e);
      }
      return false;
    }
  }

  private HttpStatusException explained(HttpStatusException failure) {
    HttpTransport.Answer answer = failure.answer();
    String body = withoutSecrets(answer.body()).strip().replaceAll("\\s+", " ");
    String words = body.length() > 300 ? body.substring(0, 300) + "..." : body;
    String credentials = "check influx.username and password, or token, and the right to write";
    return new HttpStatusException(
        answer,
        switch (answer.status()) {
          case 401 -> credentials;
          case 403 -> words.isEmpty() ? credentials : words + "; " + credentials;
          case 404 ->
              "the database "
                  + settings.database()
                  + " does not exist and could not be created, or the URL is wrong";
          default ->
              answer.status() < 300
                  ? "that is not InfluxDB's acknowledgement; is a proxy or a sign-in page in the way?"
                  : words;
        });
  }

  /** An error page may repeat the request's headers. */
  private String withoutSecrets(String body) {
    String authorization = authorization(settings);
    String shown = body;
    if (authorization != null) {
      Secret password = settings.password();
      for (String secret :
          List.of(authorization.split(" ", 2)[1], password == null ? "" : password.reveal())) {
        shown = secret.isEmpty() ? shown : shown.replace(secret, "(hidden)");
      }
    }
    return shown;
  }

  private void call(Consumer<InfluxDB> request) throws IOException {
    try {
      // Made here, since it looks the host up and so may fail or take long.
      if (client == null) {
        client =
            InfluxDBFactory.connect(
                settings.url().toString().replaceFirst("/*([?#].*)?$", "/"), http.client());
        if (settings.gzip()) {
          client.enableGzip();
        }
      }
      request.accept(client);
      pingAtNanos = System.nanoTime() + PING_NANOS;
    } catch (InfluxDBException e) {
      // A server that is away is pinged, and offered no entries until it is back.
      boolean answered = e.getCause() instanceof HttpStatusException;
      pingAtNanos = System.nanoTime() + (answered ? PING_NANOS : 0);
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
    }
  }

  private static @Nullable String authorization(InfluxSettings settings) {
    if (settings.token() != null) {
      return "Token " + settings.token().reveal().strip();
    }
    if (settings.username() == null) {
      return null;
    }
    String password = settings.password() == null ? "" : settings.password().reveal();
    return Credentials.basic(settings.username(), password, UTF_8);
  }
}
