package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.radio.FieldListener;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Tells the gateway what visits have found, when that is news. */
final class Announcer {
  private final FieldListener listener;
  private final Consumer<StockNode> reporter;

  /** {@code reporter} makes a report between samples. */
  Announcer(FieldListener listener, Consumer<StockNode> reporter) {
    this.listener = listener;
    this.reporter = reporter;
  }

  void hello(StockNode node, Capabilities capabilities) {
    if (!capabilities.equals(node.capabilities)) {
      node.capabilities = capabilities;
      listener.onHello(node.id, capabilities);
    }
  }

  /** Settings other than those last announced come from no command: the node has been reset. */
  void surveyed(StockNode node, Translation found) {
    NodeSettings inForce = found.inForce();
    boolean changed = !inForce.equals(node.inForce);
    if (changed || !found.capabilities().equals(node.capabilities)) {
      announce(node, changed ? 0 : node.version, found, Set.of());
    } else {
      prepareReports(node, found);
    }
  }

  void confirmed(StockNode node, Wish wish, Translation found) {
    announce(node, wish.version(), found, wish.refused(found.capabilities(), found.inForce()));
  }

  /** Values were applied, but are not yet confirmed. */
  void changing(StockNode node, Map<Parameter, Long> values) {
    Long sleepTens = values.get(Parameter.SLEEP_PERIOD);
    if (sleepTens != null && node.longestSilence != null) {
      // Without this warning, the node's first long sleep would look like its death.
      node.longestSilence = node.longestSilence.plusMillis(10 * sleepTens);
      reporter.accept(node);
    }
  }

  private void announce(StockNode node, int version, Translation found, Set<Knob<?>> refused) {
    NodeSettings inForce = found.inForce();
    node.version = version;
    node.inForce = inForce;
    prepareReports(node, found);
    hello(node, found.capabilities());
    listener.onSettings(node.id, version, inForce, refused);
  }

  private static void prepareReports(StockNode node, Translation found) {
    Answers answers = node.answers;
    node.setSpacing = answers.sampleInterval();
    node.longestSilence = answers.longestSilence(found.site().wakeTime()).orElse(null);
    node.supplyVolts =
        answers
            .get(Parameter.SUPPLY_MILLIVOLTS)
            .filter(mv -> mv > 0)
            .map(mv -> mv / 1000.0)
            .orElse(null);
  }
}
