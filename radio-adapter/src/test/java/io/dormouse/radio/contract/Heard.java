package io.dormouse.radio.contract;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.RadioStatus;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** All that a coordinator has told its listener. */
public final class Heard implements Coordinator.Listener {
  public final List<RadioStatus> statuses = new CopyOnWriteArrayList<>();
  public final List<String> frames = new CopyOnWriteArrayList<>();
  public final List<String> damage = new CopyOnWriteArrayList<>();

  /** How a frame appears in {@link #frames}. */
  public static String frame(NodeId node, @Nullable Integer rssiDbm, byte[] payload) {
    return ScriptedAir.frame(node, payload) + "@" + rssiDbm;
  }

  public boolean isUp() {
    return !statuses.isEmpty() && latest() instanceof RadioStatus.Up;
  }

  public RadioStatus latest() {
    return statuses.get(statuses.size() - 1);
  }

  @Override
  public void onStatus(RadioStatus status) {
    statuses.add(status);
  }

  @Override
  public void onData(NodeId neighbour, @Nullable Integer rssiDbm, byte[] payload) {
    frames.add(frame(neighbour, rssiDbm, payload));
  }

  @Override
  public void onDamaged(String cause) {
    damage.add(cause);
  }
}
