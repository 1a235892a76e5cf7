package io.dormouse.radio.stock;

import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.radio.xbee.Identity;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Hands the nodes to a mesh tuner once the gateway's module turns out to be in a sleeping mesh. */
final class TunerSelector implements NetworkTuner {
  private final Set<StockNode> nodes = new LinkedHashSet<>();
  private final Set<StockNode> heardEarly = new LinkedHashSet<>();
  private final XBeeCoordinator coordinator;
  private final NetworkTuner plain;
  private final Supplier<MeshTuner> newMeshTuner;
  private @Nullable MeshTuner meshTuner;

  /** Until then the plain tuner is kept from a mesh, whose nodes it would take for untunable. */
  private boolean chosen;

  TunerSelector(XBeeCoordinator coordinator, NetworkTuner plain, Supplier<MeshTuner> newMeshTuner) {
    this.coordinator = coordinator;
    this.plain = plain;
    this.newMeshTuner = newMeshTuner;
  }

  @Override
  public void onIdentified() {
    Identity module = coordinator.identity();
    // An answer that was lost to noise is no reason to take the module for another.
    boolean whole = module.parameters().keySet().containsAll(Set.of("HV", "VR", "SM", "SH", "SL"));
    if (whole && !hasTunerFor(module)) {
      change(module.isSynchronousMesh() ? newMeshTuner.get() : null);
    }
    tuner().onIdentified();
    if (!chosen && (whole || nodes.stream().noneMatch(TunerSelector::wasInMesh))) {
      chosen = true;
      nodes.stream().filter(TunerSelector::wasInMesh).forEach(tuner()::onRecalled);
      heardEarly.forEach(tuner()::onHeard);
      heardEarly.clear();
    }
  }

  @Override
  public void onHeard(StockNode node) {
    nodes.add(node);
    if (chosen) {
      tuner().onHeard(node);
    } else {
      heardEarly.add(node);
    }
  }

  @Override
  public void onRecalled(StockNode node) {
    nodes.add(node);
    if (chosen || !wasInMesh(node)) {
      tuner().onRecalled(node);
    }
  }

  @Override
  public void command(StockNode node, int version, NodeSettings settings) {
    nodes.add(node);
    // The gateway repeats a command, so one that finds the wrong tuner can be passed over.
    if (meshTuner != null || !wasInMesh(node)) {
      tuner().command(node, version, settings);
    }
  }

  @Override
  public void cancel(StockNode node) {
    tuner().cancel(node);
  }

  @Override
  public void forget(StockNode node) {
    nodes.remove(node);
    heardEarly.remove(node);
    tuner().forget(node);
  }

  @Override
  public Map<String, Object> describe(StockNode node) {
    return tuner().describe(node);
  }

  private boolean hasTunerFor(Identity module) {
    if (module.isSynchronousMesh()) {
      return meshTuner != null && module.address().equals(meshTuner.address());
    }
    return meshTuner == null;
  }

  private void change(@Nullable MeshTuner next) {
    if (meshTuner != null) {
      meshTuner.stop();
    }
    for (StockNode node : nodes) {
      // That calls off its visits, but the node itself is still with us.
      plain.forget(node);
      node.forgotten = false;
    }
    meshTuner = next;
    nodes.forEach(tuner()::onRecalled);
  }

  private static boolean wasInMesh(StockNode node) {
    return node.protocol == StockTraits.Protocol.SYNCHRONOUS_DIGIMESH;
  }

  private NetworkTuner tuner() {
    return meshTuner == null ? plain : meshTuner;
  }
}
