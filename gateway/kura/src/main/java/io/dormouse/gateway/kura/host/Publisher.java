package io.dormouse.gateway.kura.host;

import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.sink.RefusedException;
import io.dormouse.gateway.sink.Sink;
import java.io.IOException;
import java.time.Duration;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One of Kura's cloud publishers, with our listener for its confirmations. */
final class Publisher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Publisher.class);
  private static final String TYPE = "cloudconnection.publisher.CloudPublisher";
  private static final String LISTENER = "cloudconnection.listener.CloudDeliveryListener";

  /** Eclipse IoT's publisher gives ids, but confirms only topics that equal its template. */
  private static final String NEVER_CONFIRMS = "(semantic.topic=*$*)";

  /** Kura has no exception of its own for this. */
  private static final String TOO_LARGE = "Payload size exceeds";

  /** Other applications' confirmations come too. One that does not fit costs a repeat. */
  private static final int MOST_CONFIRMATIONS = 10_000;

  private final Registry registry;
  private final String filter;
  private final String gatewayId;
  private final Service service;
  private final BlockingQueue<String> confirmations = new LinkedBlockingQueue<>(MOST_CONFIRMATIONS);
  private final @Nullable Object listener;
  private volatile boolean unconfirmable;

  Publisher(Registry registry, String filter, String gatewayId) throws IOException {
    this.registry = registry;
    this.filter = filter;
    this.gatewayId = gatewayId;
    service =
        registry
            .find(TYPE, filter)
            .orElseThrow(() -> new IOException("Kura has no cloud publisher " + filter));
    listener = listen();
  }

  /** Whether the filter still picks this publisher. */
  boolean isCurrent() {
    return registry.find(TYPE, filter).filter(service::equals).isPresent();
  }

  boolean isUnconfirmable() {
    return unconfirmable;
  }

  /** Queues a message in Kura, and returns the id that will confirm it, if any will. */
  Optional<String> publish(Entry entry) throws IOException {
    Object id;
    try {
      id = service.call("publish", message(entry));
    } catch (IllegalStateException e) {
      String why = String.valueOf(e.getMessage());
      throw why.contains(TOO_LARGE) ? new RefusedException(why) : new IOException(why, e);
    }
    boolean willConfirm =
        id != null && listener != null && registry.find(TYPE, filter + NEVER_CONFIRMS).isEmpty();
    if (!willConfirm && !unconfirmable) {
      LOG.warn(
          "Kura's cloud publisher {} confirms no delivery, so a restart of Kura can lose what it"
              + " has queued. Give it QoS 1, and an Eclipse IoT publisher a topic without $.",
          filter);
    }
    unconfirmable = !willConfirm;
    return willConfirm ? Optional.of(String.valueOf(id)) : Optional.empty();
  }

  /** The id of a message that has been delivered, or null. */
  @Nullable String nextConfirmation() {
    return confirmations.poll();
  }

  @Nullable String awaitConfirmation(Duration atMost) throws InterruptedException {
    return confirmations.poll(atMost.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** A listener that stayed would keep all of this bundle's classes in Kura's heap. */
  @Override
  public void close() {
    try {
      if (listener != null) {
        service.call("unregisterCloudDeliveryListener", listener);
      }
    } catch (IllegalStateException e) {
      LOG.debug("Kura's cloud publisher has not let go of its listener", e);
    }
  }

  private @Nullable Object listen() {
    try {
      Object made =
          Reflection.listener(
              registry.type(LISTENER).orElseThrow(IllegalStateException::new),
              id -> confirmations.offer(String.valueOf(id)));
      service.call("registerCloudDeliveryListener", made);
      return made;
    } catch (IllegalStateException e) {
      LOG.debug("Kura's cloud publisher takes no listener", e);
      return null;
    }
  }

  @SuppressWarnings("JavaUtilDate") // Kura's payload takes nothing else.
  private Object message(Entry entry) {
    Map<String, Object> origin = new LinkedHashMap<>();
    origin.put("gateway", gatewayId);
    origin.put("node", Objects.toString(entry.node(), "gateway"));
    origin.put("series", entry.kind().name().toLowerCase(Locale.ROOT));

    Class<?> type = registry.type("message.KuraPayload").orElseThrow();
    Service payload = new Service(type, Reflection.create(type));
    payload.call("setTimestamp", Date.from(entry.time()));
    for (Map<String, ?> metrics : List.of(origin, entry.tags(), entry.fields())) {
      metrics.forEach((name, value) -> payload.call("addMetric", name, value));
    }
    payload.call("addMetric", "entry_id", Sink.idOf(entry));
    // A publisher's topic may name these properties, as in $series/$node.
    return Reflection.create(
        registry.type("cloudconnection.message.KuraMessage").orElseThrow(),
        payload.instance(),
        origin);
  }
}
