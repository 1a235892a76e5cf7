package io.dormouse.acceptance.load;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.Reading;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.field.NodeAgent;
import io.dormouse.radio.field.NodePlatform;
import io.dormouse.radio.field.Packet;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Dormouse nodes that are all one hop from the coordinator, with no airtime and no loss. It makes
 * load that no real channel could carry. Use it on its scheduler's thread.
 */
public final class Crowd implements Air {
  public static final String SITE_KEY = "000102030405060708090a0b0c0d0e0f";

  private static final NodeSettings DEFAULTS =
      NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(2)).with(Knob.DATA_WINDOW, 63);
  public static final Capabilities CAPABILITIES =
      new Capabilities(
          Capabilities.Kind.DORMOUSE,
          Set.copyOf(Knob.ALL),
          new Range<>(DutyCycle.ofPercent(0.1), DutyCycle.ofPercent(50)),
          new Range<>(3, 255),
          List.of(-20, -8, 0, 4),
          new RadioTraits(
              Duration.ofMillis(10),
              Duration.ofSeconds(30),
              Duration.ofNanos(320_000),
              Duration.ofMillis(5),
              Duration.ofMillis(1),
              52.2,
              56.4,
              56.4,
              0.003,
              -95,
              16));

  private final SiteKey key = SiteKey.parse(SITE_KEY);
  private final Scheduler scheduler;
  private final Map<NodeId, Member> members = new HashMap<>();
  private Receiver coordinator = (neighbour, rssiDbm, payload) -> {};

  public Crowd(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /** The node with this short address. It sends only readings until it is started. */
  public Member node(int address) {
    return node(address, Duration.ofMinutes(1));
  }

  public Member node(int address, Duration reportPeriod) {
    return members.computeIfAbsent(NodeId.ofShort(address), id -> new Member(id, reportPeriod));
  }

  @Override
  public void attach(Receiver receiver) {
    coordinator = receiver;
  }

  @Override
  public void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
    Member member = members.get(neighbour);
    boolean heard = member != null && !member.deaf;
    outcome.accept(heard ? Coordinator.Delivery.ACKNOWLEDGED : Coordinator.Delivery.NO_ACK);
    if (heard) {
      scheduler.execute(() -> member.agent.receive(NodeId.COORDINATOR, payload));
    }
  }

  /** One node. */
  public final class Member implements NodePlatform {
    private final NodeId id;
    private final NodeAgent agent;
    private byte[] flash = {};
    private byte[] lastFrame = {};
    private Duration intervalStart = scheduler.uptime();
    private double volts = 3;
    private int intervals;
    private int sent;
    private boolean deaf;
    private List<Neighbour> neighbours = List.of();

    private Member(NodeId id, Duration reportPeriod) {
      this.id = id;
      agent =
          new NodeAgent(
              id,
              key.nodeKey(id),
              CAPABILITIES,
              DEFAULTS.with(Knob.REPORT_PERIOD, reportPeriod),
              this,
              scheduler);
    }

    public void start() {
      agent.start();
    }

    public void stop() {
      agent.stop();
    }

    public void read(double value, boolean critical) {
      agent.read(List.of(new Reading.Value("count", value)), critical);
    }

    public void read(List<Reading.Value> values) {
      agent.read(values, false);
    }

    public byte[] lastFrame() {
      return lastFrame;
    }

    /** Returns an action that sends the latest frame once more, as an eavesdropper might. */
    public Runnable recording() {
      byte[] frame = lastFrame;
      return () -> hear(frame);
    }

    public void setVolts(double volts) {
      this.volts = volts;
    }

    public void setNeighbour(int address) {
      neighbours = List.of(new Neighbour(NodeId.ofShort(address), -60, NodeId.COORDINATOR));
    }

    public void setDeaf(boolean deaf) {
      this.deaf = deaf;
    }

    public NodeSettings settings() {
      return agent.settings();
    }

    @Override
    public void sendUp(Packet packet) {
      sent++;
      lastFrame = packet.toAir(Duration.ZERO);
      hear(lastFrame);
    }

    @Override
    public void sendDown(NodeId child, Packet packet) {
      throw new IllegalStateException(id + " has no children");
    }

    @Override
    public void poll() {
      hear(new byte[0]);
    }

    @Override
    public Uplink uplink() {
      return new Uplink(NodeId.COORDINATOR, 1, null);
    }

    /** The voltage wavers, since a node with no news would report ever more rarely. */
    @Override
    public Measurements measure() {
      Duration interval = scheduler.uptime().minus(intervalStart);
      Duration busy = Duration.ofMillis(3L * sent);
      Activity activity =
          new Activity(
              interval,
              busy,
              busy,
              interval.dividedBy(50),
              Duration.ofMillis(20),
              List.of(0, 0, 1, 0, 0),
              null,
              sent,
              sent,
              0,
              0);
      Battery battery = new Battery(volts + 0.06 * (intervals % 2), null, null);
      return new Measurements(battery, 21.5, activity, List.of(NodeId.COORDINATOR), neighbours);
    }

    @Override
    public void restartInterval() {
      intervalStart = scheduler.uptime();
      intervals++;
      sent = 0;
    }

    @Override
    public void apply(NodeSettings settings) {}

    @Override
    public byte[] load() {
      return flash;
    }

    @Override
    public void save(byte[] state) {
      flash = state;
    }

    private void hear(byte[] frame) {
      coordinator.receive(id, -60, frame);
    }
  }
}
