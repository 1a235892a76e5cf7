package io.dormouse.radio.stock;

import io.dormouse.analytics.model.NodeSettings;
import java.util.Map;

/**
 * Learns and changes the settings of one kind of network's nodes, in an order that strands none.
 */
interface NetworkTuner {
  /** The coordinator has said what it is, at start or after a reset. */
  void onIdentified();

  /** The node has sent a frame of its own. */
  void onHeard(StockNode node);

  /** An earlier run knew the node, which has not been heard since. */
  void onRecalled(StockNode node);

  /** As {@link io.dormouse.radio.Dialect#command}. */
  void command(StockNode node, int version, NodeSettings settings);

  void cancel(StockNode node);

  void forget(StockNode node);

  /** As {@link io.dormouse.radio.Dialect#describe}. */
  default Map<String, Object> describe(StockNode node) {
    return Map.of();
  }
}
