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
final class Firmware implements Application, NodePlatform {
  /** Long enough for a frame to cross the serial line to the gateway and its answer to return. */
  private static final long ANSWER_WAIT = Duration.ofMillis(50).toNanos();

  /** A busy relay that waited after every frame would hardly sleep, so it waits this rarely. */
  private static final double WAITING_PER_LISTENING = 0.1;

  private static final long LONGEST_TIME_BETWEEN_WAITS = Duration.ofMinutes(1).toNanos();

  /** The gateway sends a few commands in a turn, and more as their answers come back. */
  private static final int WAITS_AFTER_A_COMMAND = 4;

  private static final int MOST_NEIGHBOURS = 20;

  private final Mote mote;
  private final boolean control;
  private final NodeAgent agent;
  private byte[] flash = {};
  private Tally.@Nullable Sample inHand;
  private long nextWait;
  private int extraWaits;
  private List<Object> lastPlace = List.of();

  Firmware(Mote mote, SiteKey siteKey, Capabilities capabilities) {
    this.mote = mote;
    control = mote.site.scenario.control();
    agent =
        new NodeAgent(
            mote.address,
            siteKey.nodeKey(mote.address),
            capabilities,
            mote.tuning.settings(),
            this,
            mote.site.agenda);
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

  void read(Reading.Value value, boolean critical, Tally.Sample sample) {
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
  public void receive(Link from, Parcel parcel) {
    if (from.to.isSink()) {
      extraWaits = WAITS_AFTER_A_COMMAND;
      awaitAnswer();
    }
    inHand = parcel.sample;
    agent.receive(from.to.address, parcel.payloadAt(mote.now()));
    inHand = null;
  }

  @Override
  public void onSent(Link to, Parcel parcel) {
    if (!control || !to.to.isSink() || parcel.kind == Parcel.Kind.SCHEDULE_UPDATE) {
      return;
    }
    if (parcel.kind == Parcel.Kind.POLL || mote.now() >= nextWait) {
      awaitAnswer();
    } else if (parcel.cause == Cause.CONTROL && extraWaits > 0) {
      extraWaits--;
      awaitAnswer();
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
    Parcel parcel = Parcel.of(packet);
    parcel.sample = packet.hasReading() ? inHand : null;
    mote.outbox.sendUp(parcel);
  }

  @Override
  public void sendDown(NodeId child, Packet packet) {
    Link link = mote.linkTo(child);
    if (link != null && link.known()) {
      mote.outbox.sendTo(link, Parcel.of(packet));
    }
  }

  @Override
  public void poll() {
    Link parent = mote.parent;
    if (parent != null
        && parent.to.isSink()
        && mote.outbox.errands.stream().noneMatch(p -> p.kind == Parcel.Kind.POLL)) {
      mote.outbox.sendTo(parent, Parcel.poll());
    }
  }

  @Override
  public @Nullable Uplink uplink() {
    Link parent = mote.parent;
    return parent == null ? null : new Uplink(parent.to.address, mote.hops, parent.rssiDbm());
  }

  @Override
  public Measurements measure() {
    return new Measurements(
        mote.cell.measure(),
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

  private void awaitAnswer() {
    MacTiming timing = mote.site.timing;
    Rhythm rhythm = mote.schedules.rhythm();
    double listening = timing.dataPart(rhythm.dataWindow()) / (double) rhythm.frameLength();
    long gap = (long) (ANSWER_WAIT / (WAITING_PER_LISTENING * listening));
    nextWait = mote.now() + Math.min(gap, LONGEST_TIME_BETWEEN_WAITS);
    mote.meter.hold(mote.now() + ANSWER_WAIT + timing.answer() + timing.difs, Cause.CONTROL);
  }
}
