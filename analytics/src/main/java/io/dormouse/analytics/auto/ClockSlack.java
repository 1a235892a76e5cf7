package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.Report;

/**
 * The least contention window that the site's clocks allow. A wide window also catches a sender
 * whose clock is off, so narrow ones can fail where the firmware's own guard is too short. The sign
 * is a packet that runs out of retries on a link that works.
 */
record ClockSlack(int leastWindow) {
  static final ClockSlack NONE = new ClockSlack(3);

  /** More than a command to a dead node takes, and more than chance explains on a fair link. */
  private static final int RETRIES_PER_DROP = 50;

  private static final int USUAL_RETRIES_PER_PACKET = 4;
  private static final double FAIR_LINK = 0.2;

  /** Takes in a node's new report. */
  ClockSlack after(NodeEstimate before, Report report, Fleet fleet) {
    Activity activity = report.activity();
    Report earlier = before.node().report();
    Node parent = fleet.nodes().get(report.parent());
    if (activity == null || earlier == null || parent == null || activity.dropped() == 0) {
      return this;
    }
    int window = parent.confirmed().get(Knob.DATA_WINDOW).orElse(0);
    int built = parent.initial().get(Knob.DATA_WINDOW).orElse(0);
    int unexplained = activity.retries() - USUAL_RETRIES_PER_PACKET * activity.packetsSent();
    boolean mistimed =
        report.parent().equals(earlier.parent())
            && unexplained >= RETRIES_PER_DROP * activity.dropped()
            && before.link().success() > FAIR_LINK;
    return mistimed && window >= leastWindow && window < built
        ? new ClockSlack(Math.min(built, 4 * leastWindow + 3))
        : this;
  }
}
