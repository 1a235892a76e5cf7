package io.dormouse.radio.field;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.radio.Coordinator;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An agent on a platform whose every hop takes {@link Bench#HOP}. */
final class Mote implements NodePlatform {
  final NodeId id;
  @Nullable Mote parent;
  NodeAgent agent;
  NodeSettings applied = NodeSettings.NONE;
  List<NodeId> schedules = List.of(NodeId.ofShort(7));
  List<Neighbour> neighbours = List.of();
  List<Integer> queueSamples = List.of(0, 0, 1, 0, 0);
  double volts = 2.95;
  byte[] flash = {};
  int flashWrites;
  int controlFrames;
  Duration listensUntil = Duration.ZERO;
  private final Bench bench;
  private Duration intervalStart;
  private int sent;

  Mote(Bench bench, NodeId id, @Nullable Mote parent) {
    this.bench = bench;
    this.id = id;
    this.parent = parent;
    boot();
  }

  void reboot() {
    agent.stop();
    boot();
  }

  private void boot() {
    restartInterval();
    agent =
        new NodeAgent(
            id, Bench.KEY.nodeKey(id), Bench.CAPABILITIES, Bench.DEFAULTS, this, bench.clock);
    agent.start();
  }

  void read(double value) {
    agent.read(List.of(new Reading.Value("temp", value)), false);
  }

  @Override
  public void sendUp(Packet packet) {
    sent++;
    controlFrames += packet.hasReading() ? 0 : 1;
    byte[] frame = toAir(packet);
    bench.clock.schedule(
        Bench.HOP,
        () -> {
          if (parent == null) {
            bench.hear(this, frame);
          } else {
            parent.agent.receive(id, frame);
          }
        });
  }

  @Override
  public void sendDown(NodeId child, Packet packet) {
    Mote next = bench.motes.get(child);
    byte[] frame = toAir(packet);
    if (next != null && equals(next.parent)) {
      bench.clock.schedule(Bench.HOP, () -> next.agent.receive(id, frame));
    }
  }

  private static byte[] toAir(Packet packet) {
    byte[] frame = packet.toAir(Bench.HOP);
    assertThat(frame.length).isEqualTo(packet.length());
    assertThat(frame.length).isLessThanOrEqualTo(Coordinator.MAX_PAYLOAD_BYTES);
    return frame;
  }

  @Override
  public void poll() {
    bench.hear(this, new byte[0]);
  }

  @Override
  public Uplink uplink() {
    return parent == null
        ? new Uplink(NodeId.COORDINATOR, 1, null)
        : new Uplink(parent.id, parent.uplink().hops() + 1, -71);
  }

  @Override
  public Measurements measure() {
    Duration interval = bench.clock.uptime().minus(intervalStart);
    Duration busy = Duration.ofMillis(3L * sent);
    Activity activity =
        new Activity(
            interval,
            busy,
            busy,
            interval.dividedBy(50),
            Bench.HOP,
            queueSamples,
            null,
            sent,
            sent,
            0,
            0);
    return new Measurements(new Battery(volts, 0.9, 27e3), 21.5, activity, schedules, neighbours);
  }

  @Override
  public void restartInterval() {
    intervalStart = bench.clock.uptime();
    sent = 0;
  }

  @Override
  public boolean accepts(Knob<?> knob, NodeSettings wanted) {
    return !knob.equals(Knob.SYNCHRONIZER)
        || schedules.contains(wanted.get(Knob.SYNCHRONIZER).orElseThrow());
  }

  @Override
  public void apply(NodeSettings settings) {
    applied = settings;
  }

  @Override
  public byte[] load() {
    return flash;
  }

  @Override
  public void save(byte[] state) {
    flash = state;
    flashWrites++;
  }
}
