package io.dormouse.analytics.auto;

import java.util.function.Predicate;

/** The model of latency: a reading waits for its parent's window, and then for each relay's. */
final class LatencyModel {
  private LatencyModel() {}

  /** Works out the latencies below a node whose service has changed. */
  static void update(TreeNode top) {
    holds(top, node -> true);
  }

  /** The same, but stops at the first node that fails a test, and says whether none did. */
  static boolean holds(TreeNode top, Predicate<TreeNode> test) {
    if (!top.isSink() && !follow(top, top.parent.children.indexOf(top), test)) {
      return false;
    }
    return below(top, test);
  }

  private static boolean below(TreeNode receiver, Predicate<TreeNode> test) {
    for (int i = 0; i < receiver.children.size(); i++) {
      TreeNode child = receiver.children.get(i);
      if (!follow(child, i, test) || !below(child, test)) {
        return false;
      }
    }
    return true;
  }

  private static boolean follow(TreeNode sender, int place, Predicate<TreeNode> test) {
    TreeNode receiver = sender.parent;
    Delay rest = receiver.service.waits().get(place).plus(receiver.onward);
    if (receiver.isSink() && !receiver.service.pattern().alwaysOn()) {
      rest = rest.plus(Delay.exactly(firstExchange(receiver) + receiver.service.overrun()));
    }
    Delay anyMoment = Delay.upTo(receiver.service.pattern().period(receiver.radio));
    sender.modelledLatency = anyMoment.plus(rest).p95();
    if (sender.isRelay()) {
      sender.onward = turnaround(sender, anyMoment).plus(rest);
    }
    return test.test(sender);
  }

  /** From the start of a relay's window to the first of its parent's that it can use. */
  private static Delay turnaround(TreeNode relay, Delay anyMoment) {
    WakePattern own = relay.service.pattern();
    WakePattern parents = relay.parent.service.pattern();
    if (own.alwaysOn()) {
      return anyMoment;
    }
    double busy = firstExchange(relay);
    double overrun = relay.service.overrun();
    if (parents.alwaysOn() || !relay.inStepWith(relay.parent)) {
      return anyMoment.plus(Delay.exactly(busy)).plus(Delay.exponential(overrun));
    }
    // The relay's windows meet the parent's at this many phases: one, if the parent has them all.
    int phases = own.windows() / gcd(own.windows(), parents.windows());
    double period = parents.period(relay.radio);
    double step = period / phases;
    double slack = own.lead() - parents.lead() - busy;
    slack -= step * Math.floor(slack / step);
    Delay phase = new Delay((period - step) / 2, (period * period - step * step) / 12);
    double missed = overrun == 0 ? 0 : Math.exp(-slack / overrun);
    return phase
        .plus(Delay.exactly(busy + slack))
        .plus(Delay.sometimes(missed, Math.max(step, overrun)));
  }

  private static double firstExchange(TreeNode receiver) {
    return receiver.radio.part(receiver.service.pattern().dataWindow() / 2)
        + receiver.radio.exchange();
  }

  private static int gcd(int a, int b) {
    return b == 0 ? a : gcd(b, a % b);
  }
}
