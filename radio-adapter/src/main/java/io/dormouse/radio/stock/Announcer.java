package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.SleepCycle;
import io.dormouse.analytics.model.StockTraits.Answering;
import io.dormouse.analytics.model.StockTraits.Pace;
import io.dormouse.analytics.model.StockTraits.Wake;
import io.dormouse.radio.FieldListener;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Tells the gateway what frames and visits have shown of a node, when that is news. */
final class Announcer {
  /** With the pauses between them, so many visits outlast a passing obstacle. */
  private static final int MOST_UNANSWERED = 5;

  private final FieldListener listener;
  private final Consumer<StockNode> reporter;

  /** {@code reporter} makes a report between samples. */
  Announcer(FieldListener listener, Consumer<StockNode> reporter) {
    this.listener = listener;
    this.reporter = reporter;
  }

  /** For a node that has just been heard. Its traits are added here. */
  void hello(StockNode node, Capabilities capabilities) {
    announce(node, capabilities, listener::onHello);
  }

  /** Passes on a change in the node's traits, without a claim that it has been heard. */
  void traits(StockNode node) {
    Capabilities known = node.capabilities;
    if (known != null && !node.traits().equals(known.stock())) {
      announce(node, known, listener::onInferred);
    }
  }

  /** The node's own word on its settings. */
  void settings(StockNode node, int version, NodeSettings inForce, Set<Knob<?>> refused) {
    node.version = version;
    node.inForce = inForce;
    listener.onSettings(node.id, version, inForce, refused);
  }

  /**
   * The node has answered, which is the only sign of life of one that speaks on events.
   *
   * @param reliably whether it can be expected to answer at any time
   */
  void answered(StockNode node, boolean reliably) {
    alive(node);
    if (reliably) {
      node.answering = Answering.RELIABLY;
    }
    traits(node);
    if (node.pace() != Pace.REGULAR) {
      reporter.accept(node);
    }
  }

  void alive(StockNode node) {
    node.unanswered = 0;
    if (node.answering == Answering.NO_LONGER) {
      node.answering = Answering.RELIABLY;
    }
  }

  /** Call it only while the coordinator works. A regular node is judged by its frames instead. */
  void unanswered(StockNode node) {
    if (++node.unanswered >= MOST_UNANSWERED
        && node.answering == Answering.RELIABLY
        && node.pace() != Pace.REGULAR) {
      node.answering = Answering.NO_LONGER;
      traits(node);
    }
  }

  /**
   * Keeps the duty cycles that the gateway holds at the same sleep periods, if the wake changes.
   */
  void remodelled(StockNode node, SleepModel model) {
    SleepCycle is = model.cycle().orElse(null);
    SleepCycle was =
        node.takenForBrief && !model.atValues().alwaysWakesForSt()
            ? model.cycleIf(Wake.BRIEF).orElse(null)
            : node.cycle;
    node.takenForBrief = false;
    node.cycle = is;
    if (was == null || is == null || was.awake().equals(is.awake())) {
      return;
    }
    DutyCycle present = was.withSleep(is.sleep()).duty();
    UnaryOperator<DutyCycle> restated =
        duty -> duty.equals(present) ? is.duty() : is.withSleep(was.withDuty(duty).sleep()).duty();
    if (node.pending != null) {
      node.pending.restate(restated);
    }
    listener.onDutyRestated(node.id, restated);
  }

  /** Parameters other than those last announced come from no command: the node has been reset. */
  void surveyed(StockNode node, KnobMapping found) {
    boolean reset = node.inForce == null || !node.atValues.tunable().equals(node.inForceAs);
    if (reset || !found.inForce().equals(node.inForce)) {
      found(node, reset ? 0 : node.version, found, Set.of());
    } else {
      prepareReports(node, found);
      hello(node, found.capabilities());
    }
  }

  void confirmed(StockNode node, PendingCommand pending, KnobMapping found) {
    found(node, pending.version(), found, pending.refused(found.capabilities(), found.inForce()));
  }

  /** Values were applied, but are not yet confirmed. */
  void changing(StockNode node, Map<AtParameter, Long> values) {
    Long sleepTens = values.get(AtParameter.SLEEP_PERIOD);
    if (sleepTens != null && node.longestSilence != null) {
      // Without this warning, the node's first long sleep would look like its death.
      node.longestSilence = node.longestSilence.plusMillis(10 * sleepTens);
      reporter.accept(node);
    }
  }

  private void found(StockNode node, int version, KnobMapping found, Set<Knob<?>> refused) {
    node.inForceAs = node.atValues.tunable();
    prepareReports(node, found);
    hello(node, found.capabilities());
    settings(node, version, found.inForce(), refused);
  }

  private void announce(StockNode node, Capabilities knobs, BiConsumer<NodeId, Capabilities> to) {
    // Traits would hide from the next run that its duty cycles are yet to be restated.
    Capabilities capabilities =
        node.takenForBrief && !node.sketch ? knobs : knobs.with(node.traits());
    if (!capabilities.equals(node.capabilities)) {
      node.capabilities = capabilities;
      to.accept(node.id, capabilities);
    }
  }

  private static void prepareReports(StockNode node, KnobMapping found) {
    AtValues atValues = node.atValues;
    node.setSpacing = atValues.sampleInterval();
    node.longestSilence = found.tunable() ? found.model().longestSilence().orElse(null) : null;
    node.samplesOnlyEvents =
        atValues.isAlwaysOn() && atValues.get(AtParameter.SAMPLE_INTERVAL).equals(Optional.of(0L));
    node.takeSupply(atValues.get(AtParameter.SUPPLY));
  }
}
