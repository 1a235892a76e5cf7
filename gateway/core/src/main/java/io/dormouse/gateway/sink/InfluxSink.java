package io.dormouse.gateway.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.config.settings.InfluxSettings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.radio.time.Backoff;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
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

  /** A 413 for a point smaller than this says more about the server than about the point. */
  private static final int OUTSIZE_POINT_CHARS = 16 * 1024;

  /** How the server blames the points. A 400 without these words may come from a proxy. */
  private static final Pattern BLAME =
      Pattern.compile(
          "partial write|unable to parse|parsing failed|field type conflict|retention policy.*dropped");

  private static final Pattern DROPPED = Pattern.compile("dropped=(\\d{1,9})");

  private final InfluxSettings settings;
  private final LineProtocol lines;
  private final Http http;
  private @Nullable InfluxDB client;
  private long pingAtNanos = System.nanoTime();
  private int pointsPerRequest = BATCH;
  private int successes;

  InfluxSink(InfluxSettings settings, String gateway) {
    this(settings, gateway, settings.timeout());
  }

  InfluxSink(InfluxSettings settings, String gateway, Duration timeout) {
    this.settings = settings;
    this.lines = new LineProtocol(gateway);
    this.http = new Http(settings.url(), settings.caFile(), authorization(settings), timeout);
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
      } catch (Http.StatusException e) {
        LOG.debug("The server does not serve /ping, but it is there", e);
      }
    }
    return false;
  }

  @Override
  public void send(List<Entry> entries) throws IOException {
    for (int sent = 0; sent < entries.size(); ) {
      List<Entry> part = entries.subList(sent, Math.min(entries.size(), sent + pointsPerRequest));
      String text = text(part);
      try {
        write(text);
        sent += part.size();
        if (++successes % 64 == 0) {
          pointsPerRequest = Math.min(BATCH, 2 * pointsPerRequest);
        }
      } catch (SocketTimeoutException e) {
        // The link may be too slow for a request of this size.
        pointsPerRequest = Math.min(pointsPerRequest, Math.max(100, part.size() / 2));
        throw e;
      } catch (Http.StatusException e) {
        if (e.status() != 413 || part.size() == 1) {
          throw judge(e, text, entries.size());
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
    StringBuilder found = new StringBuilder("InfluxDB");
    try {
      call(db -> found.append(' ').append(db.ping().getVersion()));
      call(db -> write(db, ""));
    } catch (Http.StatusException e) {
      if (e.status() == 404 && e.body().contains("database not found")) {
        found.append(", without the database ").append(settings.database()).append(" so far");
      } else if (e.status() != 400 || !e.body().startsWith("{")) {
        // InfluxDB 2 and 3 answer 400 to an empty write, but only after checking the token.
        throw judge(e, "", 0);
      }
    }
    return found.toString();
  }

  private void write(InfluxDB db, String text) {
    db.write(settings.database(), null, InfluxDB.ConsistencyLevel.ONE, TimeUnit.NANOSECONDS, text);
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
    Consumer<InfluxDB> write = db -> write(db, text);
    try {
      call(write);
    } catch (Http.StatusException e) {
      if (e.status() != 404 || !createDatabase()) {
        throw e;
      }
      call(write);
    }
  }

  /** Returns false where this user may not. */
  private boolean createDatabase() throws IOException {
    String quoted = settings.database().replace("\\", "\\\\").replace("\"", "\\\"");
    try {
      call(db -> db.query(new Query("CREATE DATABASE \"" + quoted + "\"", null, true)));
      return true;
    } catch (Http.StatusException e) {
      LOG.debug("Cannot create the database", e);
      return false;
    }
  }

  /** Tells a refusal for good from trouble that will pass. */
  private IOException judge(Http.StatusException answer, String text, int batchSize) {
    int status = answer.status();
    String body = answer.body().strip().replaceAll("\\s+", " ");
    String reason = body.length() > 300 ? body.substring(0, 300) + "..." : body;
    if ((status == 400 || status == 422) && BLAME.matcher(body).find()) {
      Matcher dropped = DROPPED.matcher(body);
      return new RefusedException(
          reason, dropped.find() && Integer.parseInt(dropped.group(1)) == batchSize);
    }
    if (status == 413 && text.length() > OUTSIZE_POINT_CHARS) {
      return new RefusedException("the point is too large for the server");
    }
    return answer.explained(
        switch (status) {
          case 401, 403 -> "check influx.username and password, or token, and the right to write";
          case 404 ->
              "the database "
                  + settings.database()
                  + " does not exist and could not be created, or the URL is wrong";
          default -> reason;
        });
  }

  private void call(Consumer<InfluxDB> request) throws IOException {
    try {
      // Made here, since it looks the host up and so may fail or take long.
      if (client == null) {
        client =
            InfluxDBFactory.connect(
                settings.url().toString().replaceFirst("/*$", "/"), http.client());
        if (settings.gzip()) {
          client.enableGzip();
        }
      }
      request.accept(client);
      pingAtNanos = System.nanoTime() + PING_NANOS;
    } catch (InfluxDBException e) {
      if (e.getCause() instanceof Http.StatusException) {
        pingAtNanos = System.nanoTime() + PING_NANOS;
      }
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
