package io.dormouse.analytics.auto;

import java.util.ArrayList;
import java.util.List;

/**
 * How a receiver serves its children under one wake pattern: one sender a window, with all its
 * queue.
 *
 * @param waits for each child in turn, from the first window that it could use to the one it wins
 * @param overrun how much longer than one exchange a used window lasts on average, in seconds
 * @param overflows whether a child's queue would overflow, with some headroom
 */
record QueueService(WakePattern pattern, List<Delay> waits, double overrun, boolean overflows) {
  /** Queues must hold out at this multiple of the traffic, while the gateway reacts to a burst. */
  private static final double HEADROOM = 3;

  /** Towards a smaller window, a sender that keeps failing skips every other one. */
  private static final int ROOMY_WINDOW = 15;

  /** Beyond this a queue does not settle, and waits are only known to be long. */
  private static final double SATURATED = 0.95;

  private static final double LEAST_SUCCESS = 1e-3;
  private static final double LEAST_LOSS = 1e-5;
  private static final int ITERATIONS = 6;

  static QueueService idle(WakePattern pattern) {
    return new QueueService(pattern, List.of(), 0, false);
  }

  static QueueService of(TreeNode receiver, WakePattern pattern) {
    return of(receiver, pattern, 1);
  }

  /** The service at a multiple of the present traffic. */
  static QueueService of(TreeNode receiver, WakePattern pattern, double surge) {
    if (!receiver.isRelay()) {
      return idle(pattern);
    }
    return pattern.alwaysOn() ? awake(receiver, pattern) : windowed(receiver, pattern, surge);
  }

  /** Senders retry at once, and queue for the channel. */
  private static QueueService awake(TreeNode receiver, WakePattern pattern) {
    double busy = 0;
    for (TreeNode child : receiver.children) {
      busy += child.load * handover(child);
    }
    double free = 1 - Math.min(SATURATED, busy);
    return new QueueService(
        pattern,
        receiver.children.stream().map(child -> Delay.exponential(handover(child) / free)).toList(),
        0,
        busy >= 1);
  }

  private static double handover(TreeNode sender) {
    return (sender.radio.preamble() + sender.radio.exchange()) / sender.link;
  }

  private static QueueService windowed(TreeNode receiver, WakePattern pattern, double surge) {
    RadioModel radio = receiver.radio;
    double period = pattern.period(radio);
    double[] success = successes(receiver, pattern, period * surge);
    List<Delay> waits = new ArrayList<>();
    boolean overflows = false;
    double extraFrames = 0;
    double load = 0;
    for (int i = 0; i < success.length; i++) {
      TreeNode child = receiver.children.get(i);
      double arrivals = child.load * surge * period;
      double batch = arrivals / success[i];
      double fill = batch / child.burst;
      Delay wait = Delay.geometric(success[i] * (1 - Math.min(SATURATED, fill)), period);
      waits.add(pattern.dataWindow() < ROOMY_WINDOW ? wait.times(1.5 - child.link / 2) : wait);
      overflows |= fill >= SATURATED || overflows(child, arrivals, success[i]);
      extraFrames += child.load * (Math.min(1 + batch, child.burst) / child.link - 1);
      load += child.load;
    }
    double overrun = load == 0 ? 0 : extraFrames / load * radio.dataAndAck();
    return new QueueService(pattern, waits, overrun, overflows);
  }

  /** Whether a run of lost windows that fills the queue is likelier than the target allows. */
  private static boolean overflows(TreeNode sender, double arrivalsPerWindow, double success) {
    double windowsToFill = sender.radio.traits().queueCapacity() / (HEADROOM * arrivalsPerWindow);
    double allowedLoss = Math.max(LEAST_LOSS, 1 - sender.snapshot.targets().delivery());
    return windowsToFill < 1 || Math.pow(1 - success, windowsToFill - 1) > allowedLoss;
  }

  /**
   * Each child's chance of being served in a window. It falls with the rivals that have a packet,
   * and they have one for longer as their own chances fall, so this is a fixed point.
   */
  private static double[] successes(TreeNode receiver, WakePattern pattern, double period) {
    List<TreeNode> children = receiver.children;
    double clashingSlots = 1 + 2 * receiver.radio.rtsSlots() * receiver.hiddenShare;
    double collision = Math.min(1, clashingSlots / (pattern.dataWindow() + 1));
    double[] success = children.stream().mapToDouble(child -> child.link).toArray();
    double[] waiting = new double[success.length];
    for (int round = children.size() == 1 ? ITERATIONS : 0; round < ITERATIONS; round++) {
      double contenders = 0;
      for (int i = 0; i < success.length; i++) {
        TreeNode child = children.get(i);
        double arrivals = child.load * period;
        double fresh = -Math.expm1(-arrivals);
        double untilServed = fresh / (fresh + success[i] * (1 - fresh));
        waiting[i] = Math.min(1, Math.max(untilServed, arrivals / success[i] / child.burst));
        contenders += waiting[i];
      }
      for (int i = 0; i < success.length; i++) {
        double rivals = Math.max(1e-9, contenders - waiting[i]);
        double first = -Math.expm1(-rivals) / rivals;
        double clear = Math.exp(-collision * rivals / 2);
        success[i] = Math.max(LEAST_SUCCESS, children.get(i).link * first * clear);
      }
    }
    return success;
  }
}
