package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.NodeId;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Passes the first sample of each series in each quarter of an hour, and all that is no sample. */
final class Thinning implements Predicate<PackedEntry> {
  private static final long WINDOW_NANOS = TimeUnit.MINUTES.toNanos(15);

  private final ValueCodec values;
  private final Set<Window> seen = new HashSet<>();

  private record Window(
      Entry.Kind kind, @Nullable NodeId node, Map<String, String> tags, long number) {}

  Thinning(ValueCodec values) {
    this.values = values;
  }

  @Override
  public boolean test(PackedEntry packed) {
    if (packed.kind() == Entry.Kind.DECISION) {
      return true;
    }
    Entry entry = packed.unpack(0, values);
    long window = Math.floorDiv(packed.stampNanos(), WINDOW_NANOS);
    return seen.add(new Window(entry.kind(), entry.node(), entry.tags(), window));
  }
}
