package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.Dialect;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.time.Scheduler;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The gateway's half of the field protocol, for the nodes behind one coordinator. */
public final class FieldDialect implements Dialect, AutoCloseable {
  private final FieldListener listener;
  private final @Nullable GatewayEndpoint endpoint;

  /**
   * Restores the counters and routes that {@code store} holds under keys that start with "field/".
   *
   * @param siteKey without one, every frame is rejected
   */
  public FieldDialect(
      Coordinator coordinator,
      Scheduler scheduler,
      @Nullable SiteKey siteKey,
      DurableMap store,
      FieldListener listener) {
    this.listener = listener;
    endpoint =
        siteKey == null
            ? null
            : new GatewayEndpoint(coordinator, scheduler, siteKey, store, listener);
  }

  /** Takes what {@link Coordinator.Listener#onData} was given. */
  public void receive(NodeId neighbour, @Nullable Integer rssiDbm, byte[] payload) {
    if (endpoint != null) {
      endpoint.receive(neighbour, rssiDbm, payload);
    } else if (payload.length > 0) {
      listener.onRejected(
          FieldListener.Rejection.NOT_ADMITTED,
          "a frame from "
              + neighbour
              + " cannot be checked without a site key: set security.site-key to the key that the"
              + " nodes were programmed from, or make one with 'dormouse keys site'");
    }
  }

  @Override
  public void command(NodeId node, int version, NodeSettings settings) {
    if (endpoint != null) {
      endpoint.command(node, new VersionedSettings(version, settings, Set.of()));
    }
  }

  @Override
  public void cancel(NodeId node) {
    if (endpoint != null) {
      endpoint.cancel(node);
    }
  }

  @Override
  public void forget(NodeId node) {
    if (endpoint != null) {
      endpoint.forget(node);
    }
  }

  /** Stops its timers, so that it cannot overwrite the counters of a successor. */
  @Override
  public void close() {
    if (endpoint != null) {
      endpoint.close();
    }
  }
}
