package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.Dialect;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.time.Scheduler;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The gateway's half of the field protocol, for the nodes behind one coordinator. */
public final class FieldDialect implements Dialect, AutoCloseable {
  private static final int MOST_STRANGERS = 1024;

  private final FieldListener listener;
  private final KnownNodes nodes;
  private final @Nullable GatewayEndpoint endpoint;

  /** Neighbours that speak the protocol without this site's key, and may relay for others. */
  private final Set<NodeId> strangers = new HashSet<>();

  /**
   * For a gateway's only radio. It restores the counters and routes that {@code store} holds under
   * keys that start with "field/".
   *
   * @param siteKey without one, every frame is rejected
   */
  public FieldDialect(
      Coordinator coordinator,
      Scheduler scheduler,
      @Nullable SiteKey siteKey,
      DurableMap store,
      FieldListener listener) {
    this(coordinator, scheduler, siteKey, listener, new KnownNodes(store));
  }

  /**
   * For one of the radios that share {@code nodes}.
   *
   * @param siteKey without one, every frame is rejected
   */
  public FieldDialect(
      Coordinator coordinator,
      Scheduler scheduler,
      @Nullable SiteKey siteKey,
      FieldListener listener,
      KnownNodes nodes) {
    this.listener = listener;
    this.nodes = nodes;
    endpoint =
        siteKey == null
            ? null
            : new GatewayEndpoint(coordinator, scheduler, siteKey, nodes, listener);
  }

  /** Whether a node has ever proved its key. No frame without that key may speak for it. */
  public boolean knows(NodeId node) {
    return nodes.hasProvedItsKey(node);
  }

  /**
   * Whether a payload is for {@link #receive} rather than a stock node's. Its first byte cannot
   * tell, since that is also the digit 1. It is if its sender has ever proved its key, if it bears
   * this site's tag, or if it is a message from a neighbour that has sent one in its own name,
   * under a key that is not this site's.
   */
  public boolean claims(NodeId neighbour, byte[] payload) {
    if (payload.length == 0 || knows(neighbour)) {
      return true;
    }
    return Frame.mayBe(payload)
        && ((endpoint != null && endpoint.isTagged(payload))
            || isUnderAnotherKey(neighbour, payload));
  }

  private boolean isUnderAnotherKey(NodeId neighbour, byte[] payload) {
    NodeId origin = Frame.claimedOrigin(payload).orElse(null);
    if (neighbour.equals(origin) && strangers.size() < MOST_STRANGERS) {
      strangers.add(neighbour);
    }
    return neighbour.equals(origin) || (origin != null && strangers.contains(neighbour));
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

  /** Stops its timers, and drops what waits to be sent. */
  @Override
  public void close() {
    if (endpoint != null) {
      endpoint.close();
    }
  }
}
