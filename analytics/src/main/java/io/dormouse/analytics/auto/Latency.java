package io.dormouse.analytics.auto;

import java.util.function.Predicate;

/** The model of latency: a reading waits for its parent's window, and then for each relay's. */
final class Latency {
  private Latency() {}

  /** Works out the latencies below a station whose service has changed. */
  static void update(Station top) {
    holds(top, station -> true);
  }

  /** The same, but stops at the first station that fails a test, and says whether none did. */
  static boolean holds(Station top, Predicate<Station> test) {
    if (!top.isSink() && !follow(top, top.parent.children.indexOf(top), test)) {
      return false;
    }
    return below(top, test);
  }

  private static boolean below(Station receiver, Predicate<Station> test) {
    for (int i = 0; i < receiver.children.size(); i++) {
      Station child = receiver.children.get(i);
      if (!follow(child, i, test) || !below(child, test)) {
        return false;
      }
    }
    return true;
  }

  private static boolean follow(Station sender, int place, Predicate<Station> test) {
    Station receiver = sender.parent;
    Delay rest = receiver.service.waits().get(place).plus(receiver.onward);
    if (receiver.isSink() && !receiver.service.rhythm().alwaysOn()) {
      rest = rest.plus(Delay.exactly(firstExchange(receiver) + receiver.service.overrun()));
    }
    Delay anyMoment = Delay.upTo(receiver.service.rhythm().period(receiver.radio));
    sender.modelledLatency = anyMoment.plus(rest).p95();
    if (sender.isRelay()) {
      sender.onward = turnaround(sender, anyMoment).plus(rest);
    }
    return test.test(sender);
  }

  /** From the start of a relay's window to the first of its parent's that it can use. */
  private static Delay turnaround(Station relay, Delay anyMoment) {
    Rhythm own = relay.service.rhythm();
    Rhythm parents = relay.parent.service.rhythm();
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

  private static double firstExchange(Station receiver) {
    return receiver.radio.part(receiver.service.rhythm().dataWindow() / 2)
        + receiver.radio.exchange();
  }

  private static int gcd(int a, int b) {
    return b == 0 ? a : gcd(b, a % b);
  }
}
