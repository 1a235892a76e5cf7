package io.dormouse.analytics.model;

import java.time.Duration;
import java.util.List;
import java.util.Objects;

/**
 * A node's part in a DigiMesh network in synchronous sleep. All such nodes of one radio are one
 * network. It is stored as JSON, so its names must stay.
 *
 * @param cycle the network's, when the node was last asked
 * @param sampleEvery IR, while it is awake; zero if it takes no samples
 * @param wakesPerSample IF: it samples only in every so many wakes
 * @param policiesTuneCycle whether the settings let policies change the cycle
 * @param foundPeriod the period with which the network was commissioned
 */
public record MeshTraits(
    MeshCycle cycle,
    Duration sampleEvery,
    int wakesPerSample,
    boolean policiesTuneCycle,
    Duration foundPeriod) {
  /** The knobs that have one value for the whole network. */
  public static final List<Knob<?>> SHARED = List.of(Knob.DUTY, Knob.SYNCHRONIZER);

  /** Stored traits may lack the period that was found. */
  public MeshTraits {
    foundPeriod = Objects.requireNonNullElseGet(foundPeriod, cycle::period);
  }

  /** For an operator: how the node samples under a cycle, such as "a sample every 40 s". */
  public String describeSamples(MeshCycle other) {
    if (sampleEvery.isZero()) {
      return "a wake every " + Durations.describe(other.period());
    }
    // Wakes without samples count as sleep.
    return new SleepCycle(
            other.wake(),
            other.sleep().plus(other.period().multipliedBy(wakesPerSample - 1L)),
            sampleEvery.compareTo(other.wake()) < 0 ? sampleEvery : Duration.ZERO)
        .describeSamples();
  }
}
