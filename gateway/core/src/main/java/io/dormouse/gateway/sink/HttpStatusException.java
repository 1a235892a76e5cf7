package io.dormouse.gateway.sink;

import io.dormouse.analytics.model.Durations;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;

/** A server has answered, but not that it has taken the request. */
final class HttpStatusException extends IOException {
  private static final Duration LONGEST_RETRY_AFTER = Duration.ofMinutes(10);

  /** These are about the address, the credentials or the server's state, whatever was sent. */
  private static final Set<Integer> OUTAGES = Set.of(401, 404, 405, 407, 408, 429, 502, 503, 504);

  private final transient HttpTransport.Answer answer;

  /** The explanation may be empty. */
  HttpStatusException(HttpTransport.Answer answer, String explanation) {
    super(
        "the server answered "
            + answer.status()
            + (explanation.isEmpty() ? "" : ": ")
            + explanation);
    this.answer = answer;
  }

  HttpTransport.Answer answer() {
    return answer;
  }

  /** Whether the request's content could be the cause. */
  boolean mayBlameContent() {
    return answer.status() >= 400 && !OUTAGES.contains(answer.status());
  }

  Duration retryAfter() {
    String seconds = String.valueOf(answer.headers().get("Retry-After"));
    return seconds.matches("\\d{1,9}")
        ? Durations.min(Duration.ofSeconds(Long.parseLong(seconds)), LONGEST_RETRY_AFTER)
        : Duration.ZERO;
  }
}
