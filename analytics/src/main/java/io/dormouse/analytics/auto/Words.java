package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;

/** The model's findings, as an operator reads them. */
final class Words {
  private Words() {}

  static String late(Station station, Prospect prospect) {
    return "p95 latency from %s would be %s, against a target of %s"
        .formatted(
            station.id(), time(prospect.of(station).latency()), time(station.latencyTarget()));
  }

  static String pace(Station station, Prospect planned) {
    Rhythm rhythm = planned.of(station).rhythm();
    StringBuilder text = new StringBuilder();
    if (station.isRelay()) {
      text.append(
          "forwards %s for %s"
              .formatted(rate(station.load - station.rate), children(station.children.size())));
    } else if (station.welcomes) {
      text.append("hears nodes that have yet to report");
    } else {
      text.append(rhythm.lead() == 0 ? "forwards for nobody" : "only stands by");
    }
    text.append(", so wakes ").append(waking(station, rhythm));
    if (rhythm.windows() != station.rhythm.windows()) {
      text.append(" (was ").append(waking(station, station.rhythm)).append(')');
    }
    if (station.isRelay() && rhythm.lead() != 0 && !rhythm.alwaysOn() && station.depth > 1) {
      text.append(", just ahead of ").append(station.parent.id());
    }
    return text + "; battery " + time(planned.lifetimeSeconds(station));
  }

  static String move(Station station) {
    return "%s goes through %s instead of %s, to spare the batteries on that route"
        .formatted(rate(station.load), station.parent.id(), station.formerParent.id());
  }

  static String power(Station station) {
    return "the link to " + station.parent.id() + " needs more power";
  }

  static String rate(double perSecond) {
    return "a reading every " + time(1 / Math.max(1e-9, perSecond));
  }

  static String time(double seconds) {
    return Durations.describe(duration(seconds));
  }

  /** Capped at a thousand years, which no battery sees. */
  static Duration duration(double seconds) {
    return Durations.ofSeconds(Math.min(seconds, 1000 * 365.25 * 86_400));
  }

  private static String waking(Station station, Rhythm rhythm) {
    return rhythm.alwaysOn() ? "for good" : "every " + time(rhythm.period(station.radio));
  }

  private static String children(int count) {
    return count == 1 ? "1 child" : count + " children";
  }
}
