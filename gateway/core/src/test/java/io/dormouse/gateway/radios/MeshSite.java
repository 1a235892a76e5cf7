package io.dormouse.gateway.radios;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.Ledger;
import io.dormouse.gateway.ops.Operation;
import io.dormouse.gateway.ops.Operations;
import io.dormouse.gateway.ops.SameThreadHost;
import io.dormouse.gateway.simulation.MemoryRecorder;
import io.dormouse.gateway.staged.StagedRollouts;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.XBeeCoordinator;
import io.dormouse.testbed.digimesh.MeshModule;
import io.dormouse.testbed.digimesh.VirtualMesh;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BooleanSupplier;

/** A simulated DigiMesh network under the whole gateway, in virtual time. */
final class MeshSite {
  /** With a wake of 2 s, this is a duty cycle of 10 %. */
  static final Duration SLEEP = ofSeconds(18);

  static final Duration WAKE = ofSeconds(2);

  final VirtualScheduler time = new VirtualScheduler();
  final Random random;
  final VirtualMesh mesh;
  final MeshModule gateway;

  /** The decisions and alerts that the gateway has recorded. */
  final List<Entry> entries = new ArrayList<>();

  ControlLoop loop;
  private final Recorder recorder = new MemoryRecorder(this::keep);
  private StagedRollouts rollouts;
  private Operations operations;
  private String settings = "";

  MeshSite(long seed) {
    random = new Random(seed);
    mesh = new VirtualMesh(time::uptime, time::schedule, random);
    gateway = mesh.gateway();
  }

  /** Adds nodes in a line from the gateway, each in range of the one before and no other. */
  List<MeshModule> chain(int... pathLossesDb) {
    List<MeshModule> nodes = new ArrayList<>();
    for (int loss : pathLossesDb) {
      MeshModule node = mesh.add();
      mesh.link(nodes.isEmpty() ? gateway : nodes.get(nodes.size() - 1), node, loss);
      nodes.add(node);
    }
    return nodes;
  }

  /** Starts the network and the gateway, and lets the gateway get to know the network. */
  void start(String yaml) {
    start(yaml, SLEEP, WAKE);
  }

  void start(String yaml, Duration sleep, Duration wake) {
    mesh.start(sleep, wake);
    restart(yaml);
    time.advance(Duration.ofMinutes(15));
  }

  void restart() {
    restart(settings);
  }

  /** Starts the gateway again from what it has stored. */
  void restart(String yaml) {
    if (loop != null) {
      rollouts.close();
      loop.close();
    }
    settings = yaml;
    Settings parsed = Settings.parse("radios: [{type: xbee, port: /dev/ttyUSB0}]\n" + yaml);
    loop = new ControlLoop(parsed, time, recorder, Runnable::run);
    rollouts = new StagedRollouts(loop);
    operations = new Operations(loop, rollouts, null, new SameThreadHost());
    XBeeCoordinator coordinator = new XBeeCoordinator(new MeshLine(mesh, time), time);
    loop.attach(
        "xbee",
        new RadioStack(coordinator, null, recorder.state("field"), recorder.state("stock"), loop));
  }

  Object perform(Operation operation, Map<String, Object> arguments) {
    return operations.perform(operation, arguments, new Audit.Caller("tester", "the test"));
  }

  void set(MeshModule node, String knob, Object value) {
    perform(Operation.SET, Map.of("node", node.id(), "settings", Map.of(knob, value)));
  }

  @SuppressWarnings("unchecked")
  Map<String, Object> explain(MeshModule node) {
    return (Map<String, Object>) perform(Operation.EXPLAIN, Map.of("node", node.id()));
  }

  @SuppressWarnings("unchecked")
  Map<String, Object> meshView(MeshModule node) {
    return (Map<String, Object>) explain(node).get("mesh");
  }

  Ledger ledger(MeshModule node) {
    return loop.parts().roster().find(NodeId.parse(node.id())).orElseThrow().ledger();
  }

  List<MeshModule> nodes() {
    return mesh.modules().subList(1, mesh.modules().size());
  }

  boolean isSettled() {
    return loop.parts().roster().all().stream().noneMatch(node -> node.ledger().pending());
  }

  /** Lets time pass until no command is pending, which must be within an hour. */
  void settle() {
    time.advance(ofSeconds(1));
    assertThat(await(this::isSettled, Duration.ofHours(1)))
        .as(() -> "settled, but " + nodes().stream().map(this::meshView).toList())
        .isTrue();
  }

  boolean await(BooleanSupplier condition, Duration longest) {
    Duration end = time.uptime().plus(longest);
    while (!condition.getAsBoolean() && time.uptime().compareTo(end) < 0) {
      time.advance(ofSeconds(5));
    }
    return condition.getAsBoolean();
  }

  /** The cycle that each module runs, as "sleep+wake" in milliseconds. */
  List<String> cycles() {
    return mesh.modules().stream().map(each -> 10 * each.get("OS") + "+" + each.get("OW")).toList();
  }

  private void keep(Entry entry) {
    if (entry.kind() == Entry.Kind.DECISION || entry.kind() == Entry.Kind.ALERT) {
      entries.add(entry);
    }
  }
}
