package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Activity;
import java.util.List;

/** Readings of a report's queue samples. With no samples, the queue counts as empty. */
final class QueueSamples {
  private QueueSamples() {}

  static int earliest(Activity activity) {
    return activity.queueSamples().isEmpty() ? 0 : activity.queueSamples().get(0);
  }

  static int latest(Activity activity) {
    List<Integer> samples = activity.queueSamples();
    return samples.isEmpty() ? 0 : samples.get(samples.size() - 1);
  }

  /** The median, which one passing bunch of packets does not move. */
  static int typical(Activity activity) {
    List<Integer> samples = activity.queueSamples();
    return samples.stream().sorted().skip(samples.size() / 2).findFirst().orElse(0);
  }
}
