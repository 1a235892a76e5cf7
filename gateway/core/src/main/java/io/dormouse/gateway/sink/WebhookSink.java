package io.dormouse.gateway.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.config.settings.WebhookSettings;
import io.dormouse.gateway.journal.Entry;
import java.io.IOException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import org.jspecify.annotations.Nullable;

/** Posts each alert as JSON, in order. */
final class WebhookSink implements Sink {
  private static final Duration TIMEOUT = Duration.ofSeconds(15);

  /** The answers that blame the alert itself. Any other may pass, as a wrong token does. */
  private static final Set<Integer> REFUSALS = Set.of(400, 413, 422);

  private final WebhookSettings settings;
  private final String gateway;
  private final Http http;
  private final Payloads payloads = new Payloads();
  private @Nullable OkHttpClient client;

  WebhookSink(WebhookSettings settings, String gateway) {
    this.settings = settings;
    this.gateway = gateway;
    this.http = new Http(settings.url(), settings.caFile(), authorization(settings), TIMEOUT);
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
      byte[] json = payloads.json(alert, Map.of("gateway", gateway, "text", forChat(alert)));
      Request request =
          new Request.Builder()
              .url(settings.url().toString())
              .header("Idempotency-Key", Payloads.id(alert))
              .post(RequestBody.create(json, MediaType.get("application/json")))
              .build();
      try {
        client.newCall(request).execute().close();
      } catch (Http.StatusException e) {
        throw REFUSALS.contains(e.status())
            ? new RefusedException(String.valueOf(e.getMessage()))
            : e;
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
