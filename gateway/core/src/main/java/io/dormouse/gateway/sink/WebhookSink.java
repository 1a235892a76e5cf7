package io.dormouse.gateway.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.config.settings.WebhookSettings;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.sink.UnclearRefusalException.Proof;
import java.io.IOException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import org.jspecify.annotations.Nullable;

/** Posts each alert as JSON, in order. */
final class WebhookSink implements Sink {
  private static final Duration TIMEOUT = Duration.ofSeconds(15);

  /** The answers that blame the alert itself, for which one witness is enough. */
  private static final Set<Integer> BLAME = Set.of(400, 413, 422);

  /**
   * Nothing can be posted twice without harm, so only new alerts can show that a server is well.
   */
  private static final int WITNESSES = 3;

  private static final int REFUSALS = 20;

  /**
   * A receiver may well answer in HTML, but it does not ask for input, run a script or send a
   * browser on.
   */
  private static final Pattern SIGN_IN_PAGE =
      Pattern.compile("(?i)<(form|input|script)\\b|http-equiv=[\"']?refresh");

  private final WebhookSettings settings;
  private final String gateway;
  private final HttpTransport http;
  private final EntryJson json = new EntryJson();
  private @Nullable OkHttpClient client;

  WebhookSink(WebhookSettings settings, String gateway, Threads threads) {
    this.settings = settings;
    this.gateway = gateway;
    this.http =
        new HttpTransport(
            settings.url(), settings.caFile(), authorization(settings), TIMEOUT, threads);
  }

  @Override
  public boolean accepts(Entry.Kind kind) {
    return kind == Entry.Kind.ALERT;
  }

  @Override
  public void send(List<Entry> alerts) throws IOException {
    if (client == null) {
      client = http.client().build();
    }
    for (Entry alert : alerts) {
      byte[] body = json.of(alert, Map.of("gateway", gateway, "text", forChat(alert)));
      Request request =
          new Request.Builder()
              .url(settings.url().toString())
              .header("Idempotency-Key", EntryJson.id(alert))
              .post(RequestBody.create(body, MediaType.get("application/json")))
              .build();
      try {
        client.newCall(request).execute().close();
      } catch (HttpStatusException e) {
        Proof proof = new Proof(BLAME.contains(e.answer().status()) ? 1 : WITNESSES, REFUSALS);
        throw e.mayBlameContent() ? new UnclearRefusalException(FailureText.of(e), proof) : e;
      }
      HttpTransport.Answer answer = http.lastAnswer();
      if (answer.body().stripLeading().startsWith("<")
          && SIGN_IN_PAGE.matcher(answer.body()).find()) {
        throw new HttpStatusException(answer, "a sign-in page, not a receipt");
      }
    }
  }

  @Override
  public void close() {
    http.close();
  }

  /** One line for chat services, which show {@code text} and read markup between angle brackets. */
  private String forChat(Entry alert) {
    Map<String, Object> fields = alert.fields();
    String line =
        "[%s] %s %s: %s"
            .formatted(
                gateway, alert.tags().get("kind"), fields.get("state"), fields.get("message"));
    return line.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private static @Nullable String authorization(WebhookSettings settings) {
    if (settings.token() != null) {
      return "Bearer " + settings.token().reveal().strip();
    }
    String login = settings.url().getUserInfo();
    return login == null
        ? null
        : "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8));
  }
}
