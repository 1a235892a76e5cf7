package io.dormouse.analytics.auto;

import io.dormouse.analytics.guard.Limits;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.IntToDoubleFunction;

/** The wake patterns open to one node, each with the contention windows that suit it. */
final class WakeOptions {
  private static final int WIDEST_WINDOW = 127;
  private static final double ROOMY_IN_RTS = 4;
  private static final double NEXT_TO_NOTHING = 1.04;

  /** Enough for the orphans of a dead relay to get through to a leaf. */
  private static final int LEAF_WINDOW = 7;

  private static final int LEAST_SYNC_WINDOW = 7;

  /** Windows are sized for this multiple of the traffic, as collisions feed on themselves. */
  private static final double SURGE = 2;

  /** Another contention window must be this much better to replace the present one. */
  private static final double LOYALTY = 1.1;

  /** Even a leaf wakes this often, so that commands and orphans reach it. */
  private static final double LONGEST_SLEEP_SECONDS = 30;

  /** Through slower relays, commands take minutes and upset the traffic that they meet. */
  private static final double STANDBY_SLEEP_SECONDS = 7.5;

  /** How to listen for an unknown number of nodes with unknown traffic. */
  private static final DutyCycle WELCOMING_DUTY = DutyCycle.ofPercent(15);

  private static final int WELCOMING_WINDOW = 15;

  private final TreeNode node;
  private final Limits limits;
  private final double lead;
  private final int leastWindow;
  private final int syncWindow;
  private final int fewest;
  private final int most;
  private final Map<Integer, QueueService> byWindows = new HashMap<>();
  private final Map<Integer, Integer> dataWindowByOctave = new HashMap<>();

  WakeOptions(TreeNode node, double lead, PlanInput input) {
    this.node = node;
    limits = input.limits();
    // In a window shorter than an RTS, a command and a reading from either side always collide.
    int outlastsRts = 2 * Integer.highestOneBit((int) node.radio.rtsSlots()) - 1;
    leastWindow =
        Math.max(
            input.estimates().clocks().leastWindow(),
            Math.max(outlastsRts, node.welcomes ? WELCOMING_WINDOW : 0));
    this.lead = lead;
    syncWindow = syncWindow();
    RadioModel radio = node.radio;
    if (node.canSet(Knob.DUTY)) {
      most = radio.windowsAt(allowed(DutyCycle.ALWAYS_ON));
      double longestSleep = node.isRelay() ? STANDBY_SLEEP_SECONDS : LONGEST_SLEEP_SECONDS;
      int wakeful = (int) Math.ceil(radio.superframe() / longestSleep);
      if (node.welcomes) {
        wakeful = Math.max(wakeful, radio.windowsAt(WELCOMING_DUTY));
      }
      if (input.forming()) {
        wakeful = Math.max(wakeful, node.pattern.windows());
      }
      fewest = Math.min(most, Math.max(wakeful, radio.windowsAt(allowed(DutyCycle.LEAST))));
    } else {
      most = node.pattern.windows();
      fewest = most;
    }
  }

  /**
   * The services at {@code base}, twice, four times as many windows and so on, the fastest first.
   * Relays on one such ladder stay in step, whichever rungs they stand on.
   */
  List<QueueService> ladder(int base, int ceiling) {
    NavigableSet<Integer> rungs = new TreeSet<>(List.of(fewest));
    if (node.isRelay() || node.pacesSink()) {
      int top = Math.max(fewest, Math.min(most, ceiling));
      rungs.add(top);
      for (long windows = base; windows <= Math.min(top, node.radio.mostWindows()); windows *= 2) {
        rungs.add((int) Math.max(fewest, windows));
      }
    }
    return rungs.descendingSet().stream()
        .map(windows -> byWindows.computeIfAbsent(windows, this::service))
        .toList();
  }

  /** How a leaf listens so that it could take over from a dead relay within a few minutes. */
  QueueService standby() {
    int windows = (int) Math.ceil(node.radio.superframe() / STANDBY_SLEEP_SECONDS);
    return service(Math.max(fewest, Math.min(most, windows)));
  }

  /** The nearest duty cycle that the node and the site allow. */
  DutyCycle allowed(DutyCycle duty) {
    return node.snapshot.capabilities().duty().clamp(limits.duty().clamp(duty));
  }

  private QueueService service(int windows) {
    // The window that a leaf must keep for SYNC is enough for it.
    boolean resting =
        !node.isRelay() && !node.welcomes && windows == fewest && node.canSet(Knob.WAKE_OFFSET);
    return QueueService.of(
        node, new WakePattern(windows, resting ? 0 : lead, dataWindow(windows), syncWindow));
  }

  private int dataWindow(int windows) {
    if (!node.canSet(Knob.DATA_WINDOW)) {
      return node.pattern.dataWindow();
    }
    if (!node.isRelay() || windows == WakePattern.ALWAYS_ON) {
      return allowed(Math.max(leastWindow, LEAF_WINDOW));
    }
    return dataWindowByOctave.computeIfAbsent(
        Integer.highestOneBit(windows), octave -> widened(octave, bestDataWindow(octave)));
  }

  /**
   * Where it costs next to nothing, a window also leaves room for commands from a hidden parent.
   */
  private int widened(int windows, int narrow) {
    IntToDoubleFunction powerMw =
        window -> EnergyModel.powerMw(node, new WakePattern(windows, lead, window, syncWindow));
    int window = narrow;
    while (window < ROOMY_IN_RTS * node.radio.rtsSlots()
        && powerMw.applyAsDouble(2 * window + 1)
            < NEXT_TO_NOTHING * powerMw.applyAsDouble(narrow)) {
      window = 2 * window + 1;
    }
    return allowed(window);
  }

  private int bestDataWindow(int windows) {
    int best = allowed(leastWindow);
    double leastCost = Double.POSITIVE_INFINITY;
    for (int window = leastWindow; window <= WIDEST_WINDOW; window = 2 * window + 1) {
      double cost = cost(new WakePattern(windows, lead, allowed(window), syncWindow));
      if (cost < leastCost) {
        leastCost = cost;
        best = allowed(window);
      } else if (cost > leastCost * LOYALTY) {
        break;
      }
    }
    return best;
  }

  /** Listening buys speed in proportion, so the best window has the least product of the two. */
  private double cost(WakePattern pattern) {
    Delay anyMoment = Delay.upTo(pattern.period(node.radio));
    double slowest = 0;
    for (Delay wait : QueueService.of(node, pattern, SURGE).waits()) {
      slowest = Math.max(slowest, anyMoment.plus(wait).p95());
    }
    double cost = slowest * EnergyModel.listeningMw(node.radio, pattern);
    return pattern.dataWindow() == node.pattern.dataWindow() ? cost / LOYALTY : cost;
  }

  /** About a slot for each neighbour, and no more than the node was built with. */
  private int syncWindow() {
    int present = node.pattern.syncWindow();
    int built = node.snapshot.initial().get(Knob.SYNC_WINDOW).orElse(present);
    int fitting =
        Math.max(LEAST_SYNC_WINDOW, 2 * Integer.highestOneBit(node.neighbours.size()) - 1);
    boolean settled = node.snapshot.desired().has(Knob.SYNC_WINDOW) && present >= fitting / 2;
    return !node.canSet(Knob.SYNC_WINDOW) || settled ? present : allowed(Math.min(built, fitting));
  }

  private int allowed(int window) {
    return node.snapshot
        .capabilities()
        .contentionWindow()
        .clamp(limits.contentionWindow().clamp(window));
  }
}
