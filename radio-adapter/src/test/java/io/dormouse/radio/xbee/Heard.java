package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.RadioStatus;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Records what a coordinator tells its listener. */
final class Heard implements Coordinator.Listener {
  final List<RadioStatus> statuses = new CopyOnWriteArrayList<>();
  final List<String> data = new CopyOnWriteArrayList<>();
  final List<String> damage = new CopyOnWriteArrayList<>();

  RadioStatus status() {
    return statuses.isEmpty() ? null : statuses.get(statuses.size() - 1);
  }

  @Override
  public void onStatus(RadioStatus status) {
    statuses.add(status);
  }

  @Override
  public void onData(NodeId neighbour, Integer rssiDbm, byte[] payload) {
    data.add(neighbour + " " + rssiDbm + " " + HexFormat.of().formatHex(payload));
  }

  @Override
  public void onDamaged(String cause) {
    damage.add(cause);
  }
}
