package io.dormouse.analytics.auto;

import java.time.Duration;
import java.util.Set;

/**
 * What a site may choose about the policy auto, besides its targets.
 *
 * @param margin the share of each latency target that plans leave unused
 * @param patience how long a saving must stay in sight before it is taken
 * @param without the levers to leave alone
 */
public record AutoSettings(double margin, Duration patience, Set<Lever> without) {
  public static final AutoSettings DEFAULT =
      new AutoSettings(0.25, Duration.ofMinutes(5), Set.of());

  public AutoSettings {
    without = Set.copyOf(without);
  }

  /** The ways to save energy, besides each node's duty cycle. */
  public enum Lever {
    /** Relays wake one after the other along a route. */
    STAGGER,
    /** Contention windows fit the contenders. */
    WINDOWS,
    /** One won contention empties the queue. */
    BURSTS,
    /** Traffic goes round the relays that would die first. */
    ROUTES,
    /** Short links send at less than full power. */
    POWER,
    /** First hops report, and so listen for the gateway, less often while all is quiet. */
    REPORTS
  }
}
