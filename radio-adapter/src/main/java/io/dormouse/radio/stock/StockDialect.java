package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.radio.Dialect;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.IoSamples;
import io.dormouse.radio.xbee.XBeeCoordinator;
import io.dormouse.radio.xbee.XBeeFrame;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Hears and tunes the stock nodes of one XBee coordinator. It only asks questions until {@link
 * #command} is called.
 */
public final class StockDialect implements Dialect {
  private final FieldListener listener;
  private final Announcer announcer;
  private final Tuner tuner;
  private final Map<NodeId, StockNode> nodes = new HashMap<>();
  private StockNodeSettings site;
  private Telemetry telemetry;
  private NodeId parent = NodeId.COORDINATOR;

  /** Attaches itself to a coordinator that has not been started. */
  public StockDialect(
      XBeeCoordinator coordinator,
      Scheduler scheduler,
      FieldListener listener,
      DurableMap store,
      StockNodeSettings site) {
    this.listener = listener;
    this.site = site;
    telemetry = new Telemetry(site, listener);
    announcer = new Announcer(listener, node -> telemetry.report(node, parent, null));
    tuner = new Tuner(coordinator, scheduler, store, announcer, () -> this.site);
    coordinator.onSamples(this::onSamples);
    coordinator.onIdentified(
        () -> {
          parent = coordinator.identity().address();
          tuner.onIdentified();
        });
  }

  /** Takes new settings, from the next frame on. */
  public void update(StockNodeSettings newSite) {
    site = newSite;
    telemetry = new Telemetry(newSite, listener);
  }

  @Override
  public void command(NodeId id, int version, NodeSettings settings) {
    if (XBeeCoordinator.isShared(id)) {
      listener.onSettings(id, version, NodeSettings.NONE, Set.copyOf(settings.knobs()));
    } else {
      tuner.command(nodes.computeIfAbsent(id, StockNode::new), version, settings);
    }
  }

  /** What the node has already taken shows in a survey. */
  @Override
  public void cancel(NodeId id) {
    StockNode node = nodes.get(id);
    if (node != null) {
      tuner.cancel(node);
    }
  }

  @Override
  public void forget(NodeId id) {
    StockNode node = nodes.remove(id);
    if (node != null) {
      tuner.forget(node);
    }
  }

  private void onSamples(XBeeFrame frame) {
    NodeId id = frame.node();
    IoSamples samples;
    try {
      samples = IoSamples.of(frame);
    } catch (IllegalArgumentException e) {
      listener.onRejected(FieldListener.Rejection.MALFORMED, id + ": " + e.getMessage());
      return;
    }
    if (!listener.admits(id, Capabilities.Kind.STOCK_XBEE)) {
      listener.onRejected(FieldListener.Rejection.NOT_ADMITTED, id.toString());
      return;
    }
    StockNode node = nodes.computeIfAbsent(id, StockNode::new);
    boolean addressable = !XBeeCoordinator.isShared(id);
    if (node.capabilities == null) {
      announcer.hello(
          node,
          addressable ? Translation.ASSUMED : Capabilities.unknown(Capabilities.Kind.STOCK_XBEE));
    }
    node.frames++;
    node.rssiDbm = frame.rssiDbm();
    telemetry.read(node, samples);
    telemetry.report(node, parent, node.rssiDbm);
    if (addressable) {
      tuner.onHeard(node);
    }
  }
}
