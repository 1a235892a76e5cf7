package io.dormouse.gateway.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** How far each sink has been handed one lane's entries, and so may have sent them. */
record HandOuts(Map<String, Long> bySink) {
  /** Under this name stands what holds for every sink. */
  private static final String ALL = "";

  static HandOuts ofAllBelow(long number) {
    return new HandOuts(Map.of(ALL, number));
  }

  static HandOuts parse(List<String> words) {
    return new HandOuts(
        words.stream()
            .map(word -> word.split("=", 2))
            .collect(
                Collectors.toMap(
                    pair -> URLDecoder.decode(pair[0], UTF_8), pair -> Long.valueOf(pair[1]))));
  }

  /** The number of the first entry that a sink has surely never had. */
  long end(String sink) {
    return Math.max(bySink.getOrDefault(sink, 0L), bySink.getOrDefault(ALL, 0L));
  }

  HandOuts with(String sink, long end) {
    Map<String, Long> next = new HashMap<>(bySink);
    next.merge(sink, end, Math::max);
    return new HandOuts(next);
  }

  /** Each word follows a space. */
  @Override
  public String toString() {
    return bySink.entrySet().stream()
        .map(sink -> " " + URLEncoder.encode(sink.getKey(), UTF_8) + "=" + sink.getValue())
        .collect(Collectors.joining());
  }
}
