package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Report;

/**
 * What nodes draw beyond the model, by the radio times that they report: discovery, SYNC,
 * overhearing and control traffic. It comes in lumps, so it is pooled over many nodes.
 */
record EnergyOverhead(double millijoules, double seconds) {
  static final EnergyOverhead NONE = new EnergyOverhead(0, 0);

  /** The model alone is trusted as much as an hour's reports, and a month's fade out. */
  private static final double PRIOR_SECONDS = 3600;

  private static final double MEMORY_SECONDS = 30 * 86_400;

  /** A node that is awake for longer than this is searching for a network. */
  private static final double SEARCHING = 0.5;

  double milliwatts() {
    return Math.max(0, millijoules / (seconds + PRIOR_SECONDS));
  }

  /** Takes in a report that was measured under the node's confirmed settings. */
  EnergyOverhead after(Node node, Report report) {
    RadioTraits traits = node.capabilities().radio();
    Activity activity = report.activity();
    if (traits == null || activity == null) {
      return this;
    }
    double interval = Durations.seconds(activity.interval());
    double awake = Durations.seconds(activity.awake());
    if (awake == 0 || awake > SEARCHING * interval) {
      return this;
    }
    RadioModel radio = RadioModel.of(traits, node.initial());
    WakePattern pattern = WakePattern.of(node.confirmed(), radio);
    double link = new LinkRecord(activity.packetsSent(), activity.retries()).success();
    double measured =
        Durations.seconds(activity.transmit()) * traits.transmitMw()
            + Durations.seconds(activity.receive()) * traits.receiveMw()
            + Durations.seconds(activity.idle()) * traits.idleMw();
    double modelled =
        interval * EnergyModel.listeningMw(radio, pattern)
            + interval * EnergyModel.borderMw(radio, pattern, report.schedules().size())
            + EnergyModel.trafficMw(
                radio, activity.packetsReceived(), activity.packetsSent(), link);
    double kept = Math.exp(-interval / MEMORY_SECONDS);
    return new EnergyOverhead(millijoules * kept + measured - modelled, seconds * kept + interval);
  }
}
