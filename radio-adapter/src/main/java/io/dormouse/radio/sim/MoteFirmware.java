package io.dormouse.radio.sim;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.Reading;
import io.dormouse.config.scenario.Mac;
import io.dormouse.config.scenario.RadioProfile;
import io.dormouse.radio.field.NodeAgent;
import io.dormouse.radio.field.NodePlatform;
import io.dormouse.radio.field.Packet;
import io.dormouse.radio.field.SiteKey;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A sensor node's program: the field protocol's agent, joined to the simulated MAC. */
final class MoteFirmware implements Application, NodePlatform {
  private static final int MOST_NEIGHBOURS = 20;

  private final Mote mote;
  private final boolean control;
  private final NodeAgent agent;
  private final AnswerWait answerWait;
  private byte[] flash = {};
  private RunStatistics.@Nullable Sample inHand;

  private List<Object> lastPlace = List.of();

  MoteFirmware(Mote mote, SiteKey siteKey, Capabilities capabilities) {
    this.mote = mote;
    control = mote.site.scenario.control();
    answerWait = new AnswerWait(mote);
    agent =
        new NodeAgent(
            mote.address,
            siteKey.nodeKey(mote.address),
            capabilities,
            mote.macSettings.settings(),
            this,
            mote.site.eventQueue);
  }

  /** What every node of a site says of itself. */
  static Capabilities capabilities(Site site) {
    DutyCycle least = Collections.min(List.of(site.timing.leastDuty(), site.scenario.mac().duty()));
    return new Capabilities(
        Capabilities.Kind.DORMOUSE,
        Set.copyOf(Knob.ALL),
        new Range<>(least, DutyCycle.ALWAYS_ON),
        Mac.WINDOWS,
        site.power.levels().stream().map(RadioProfile.Level::dbm).toList(),
        site.timing.traits(site.scenario.radio()));
  }

  void start() {
    if (control) {
      agent.start();
    }
  }

  void read(Reading.Value value, boolean critical, RunStatistics.Sample sample) {
    inHand = sample;
    agent.read(List.of(value), critical);
    inHand = null;
  }

  /** The air around the node, which is warmest in the afternoon. */
  double temperatureCelsius() {
    double day = mote.now() / (double) Duration.ofDays(1).toNanos();
    return 20 + mote.id % 5 + 3 * Math.sin(2 * Math.PI * (day - 0.375));
  }

  @Override
  public void receive(NeighbourLink from, QueuedPacket packet) {
    if (from.to.isSink()) {
      answerWait.onCommand();
    }
    inHand = packet.sample;
    agent.receive(from.to.address, packet.payloadAt(mote.now()));
    inHand = null;
  }

  @Override
  public void onSent(NeighbourLink to, QueuedPacket packet) {
    if (control && to.to.isSink() && packet.kind != QueuedPacket.Kind.SCHEDULE_UPDATE) {
      answerWait.onSent(packet);
    }
  }

  @Override
  public void onNeighbourhoodChanged() {
    List<Object> place = List.of(Optional.ofNullable(uplink()), mote.schedules.followed());
    if (!place.equals(lastPlace)) {
      lastPlace = place;
      agent.changed();
    }
  }

  @Override
  public void stop() {
    agent.stop();
  }

  @Override
  public void sendUp(Packet packet) {
    QueuedPacket queued = QueuedPacket.of(packet);
    queued.sample = packet.hasReading() ? inHand : null;
    mote.queues.sendUp(queued);
  }

  @Override
  public void sendDown(NodeId child, Packet packet) {
    NeighbourLink link = mote.linkTo(child);
    if (link != null && link.known()) {
      mote.queues.sendTo(link, QueuedPacket.of(packet));
    }
  }

  @Override
  public void poll() {
    NeighbourLink parent = mote.parent;
    if (parent != null
        && parent.to.isSink()
        && mote.queues.errands.stream().noneMatch(p -> p.kind == QueuedPacket.Kind.POLL)) {
      mote.queues.sendTo(parent, QueuedPacket.poll());
    }
  }

  @Override
  public @Nullable Uplink uplink() {
    NeighbourLink parent = mote.parent;
    return parent == null ? null : new Uplink(parent.to.address, mote.hops, parent.rssiDbm());
  }

  @Override
  public Measurements measure() {
    return new Measurements(
        mote.battery.measure(),
        temperatureCelsius(),
        mote.activity.sinceRestart(),
        mote.schedules.followed().stream().map(s -> NodeId.ofShort(s.synchronizer())).toList(),
        mote.neighbours.describe(MOST_NEIGHBOURS));
  }

  @Override
  public void restartInterval() {
    mote.activity.restart();
  }

  @Override
  public void apply(NodeSettings settings) {
    mote.apply(settings);
    mote.site.sink().application.onNeighbourhoodChanged();
  }

  @Override
  public byte[] load() {
    return flash.clone();
  }

  @Override
  public void save(byte[] state) {
    flash = state.clone();
  }
}
