package io.dormouse.gateway.internal.time;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * What one run's clock tells the next. It is stored as a row of numbers, with times in milliseconds
 * and each list behind its length.
 *
 * @param lastBelieved the last time that was not known to be wrong
 */
record ClockNote(
    Instant lastSeen,
    boolean wrong,
    Instant lastBelieved,
    List<Long> unprovenFrom,
    @Nullable Leap leap,
    Jumps jumps) {

  /** Empty if it is unreadable, which must not keep a gateway down. */
  static Optional<ClockNote> parse(String text) {
    try {
      PrimitiveIterator.OfLong n =
          Arrays.stream(text.split(" ")).mapToLong(Long::parseLong).iterator();
      return Optional.of(
          new ClockNote(
              time(n),
              n.nextLong() != 0,
              time(n),
              list(n, n::next),
              n.nextLong() == 0
                  ? null
                  : new Leap(
                      list(n, n::next),
                      time(n),
                      Duration.ofMillis(n.nextLong()),
                      n.nextLong() != 0),
              new Jumps(list(n, () -> new Jumps.Jump(time(n), time(n))))));
    } catch (IllegalArgumentException | NoSuchElementException e) {
      LoggerFactory.getLogger(ClockNote.class)
          .error("going on without the clock's unreadable note: {}", text);
      return Optional.empty();
    }
  }

  @Override
  public String toString() {
    LongStream.Builder n = LongStream.builder();
    n.add(lastSeen.toEpochMilli()).add(wrong ? 1 : 0).add(lastBelieved.toEpochMilli());
    n.add(unprovenFrom.size());
    unprovenFrom.forEach(n::add);
    n.add(leap == null ? 0 : 1);
    if (leap != null) {
      n.add(leap.from().size());
      leap.from().forEach(n::add);
      n.add(leap.to().toEpochMilli()).add(leap.by().toMillis()).add(leap.stepped() ? 1 : 0);
    }
    n.add(jumps.all().size());
    jumps.all().forEach(jump -> n.add(jump.from().toEpochMilli()).add(jump.to().toEpochMilli()));
    return n.build().mapToObj(Long::toString).collect(Collectors.joining(" "));
  }

  private static Instant time(PrimitiveIterator.OfLong numbers) {
    return Instant.ofEpochMilli(numbers.nextLong());
  }

  private static <T> List<T> list(PrimitiveIterator.OfLong numbers, Supplier<T> item) {
    return Stream.generate(item).limit(numbers.nextLong()).toList();
  }
}
