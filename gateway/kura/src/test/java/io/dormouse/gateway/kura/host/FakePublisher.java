package io.dormouse.gateway.kura.host;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import org.eclipse.kura.cloudconnection.listener.CloudDeliveryListener;
import org.eclipse.kura.cloudconnection.message.KuraMessage;
import org.eclipse.kura.cloudconnection.publisher.CloudPublisher;

/** Behaves as Kura's publisher does over a store in memory. It delivers only when told to. */
public final class FakePublisher implements CloudPublisher {
  private final TreeMap<Integer, KuraMessage> store = new TreeMap<>();
  private final List<KuraMessage> delivered = new ArrayList<>();
  private final Set<CloudDeliveryListener> listeners = new HashSet<>();
  private int lastId;
  private int qos = 1;
  private boolean online;
  private String refusal = "";

  @Override
  public synchronized String publish(KuraMessage message) throws IOException {
    if (!refusal.isEmpty()) {
      throw new IOException(refusal);
    }
    store.put(++lastId, message);
    if (online) {
      deliver(lastId);
    }
    return qos == 0 ? null : "" + lastId;
  }

  @Override
  public synchronized void registerCloudDeliveryListener(CloudDeliveryListener listener) {
    listeners.add(listener);
  }

  @Override
  public synchronized void unregisterCloudDeliveryListener(CloudDeliveryListener listener) {
    listeners.remove(listener);
  }

  public synchronized void setQos(int qos) {
    this.qos = qos;
  }

  /** Delivers all that is queued, and from now on each message before its id is returned. */
  public synchronized void goOnline() {
    online = true;
    List.copyOf(store.keySet()).forEach(this::deliver);
  }

  public synchronized void deliver(int id) {
    delivered.add(store.remove(id));
    if (qos > 0) {
      confirm(id);
    }
  }

  public synchronized int listeners() {
    return listeners.size();
  }

  /** One metric of each message that waits. */
  public synchronized List<Object> queued(String metric) {
    return store.values().stream().map(message -> message.payload().metrics.get(metric)).toList();
  }

  public synchronized List<KuraMessage> delivered() {
    return List.copyOf(delivered);
  }

  synchronized void confirm(int id) {
    listeners.forEach(listener -> listener.onMessageConfirmed("" + id));
  }

  synchronized void drop(int id) {
    store.remove(id);
  }

  /** As when Kura's database restarts: it is empty, and counts from 1 again. */
  synchronized void loseStore() {
    store.clear();
    lastId = 0;
  }

  synchronized void refuse(String why) {
    refusal = why;
  }
}
