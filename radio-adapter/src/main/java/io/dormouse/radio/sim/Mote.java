package io.dormouse.radio.sim;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import org.jspecify.annotations.Nullable;

/** One simulated node: the parts of its radio stack, and the events that pass between them. */
final class Mote {
  final Site site;
  final int id;
  final NodeId address;
  final DriftingClock clock;
  final RadioMeter meter;
  final BatteryModel battery;
  final MoteRadio radio;
  final TransmitQueues queues;
  final ActivityLog activity;
  final Sender sender;
  final Receiver receiver;
  final Neighbours neighbours;
  final Schedules schedules;
  final SyncSender syncSender;
  final Discovery discovery;
  final ClockSync clockSync;
  final EventMode eventMode;
  final Slots slots;

  NeighbourLink[] links = {};
  MacSettings macSettings;
  Application application = Application.NONE;
  boolean alive;

  @Nullable NeighbourLink parent;

  /** The parent that the gateway asks for. */
  @Nullable NeighbourLink namedParent;

  int hops;

  /** Whether there is no route, or only one through a neighbour that is taken for dead. */
  boolean adrift;

  private boolean dead;

  Mote(Site site, int id, double clockDrift) {
    this.site = site;
    this.id = id;
    address = NodeId.ofShort(id);
    macSettings = MacSettings.of(MacSettings.defaults(site.scenario, address), site.power);
    clock = new DriftingClock(clockDrift);
    meter = new RadioMeter(site, clock);
    battery = new BatteryModel(this);
    radio = new MoteRadio(this);
    queues = new TransmitQueues(this);
    activity = new ActivityLog(this);
    sender = new Sender(this);
    receiver = new Receiver(this);
    neighbours = new Neighbours(this);
    schedules = new Schedules(this);
    syncSender = new SyncSender(this);
    discovery = new Discovery(this);
    clockSync = new ClockSync(this);
    eventMode = new EventMode(this);
    slots = new Slots(this);
  }

  long now() {
    return site.eventQueue.nanos();
  }

  boolean isSink() {
    return id == 0;
  }

  /** Whether the node has been killed, or its battery has run out. */
  boolean dead() {
    return dead;
  }

  @Nullable NeighbourLink linkTo(NodeId neighbour) {
    for (NeighbourLink link : links) {
      if (link.to.address.equals(neighbour)) {
        return link;
      }
    }
    return null;
  }

  void switchOn() {
    alive = true;
    clock.set(now(), 0);
    meter.power(true);
    battery.watch();
  }

  /** Takes a first schedule. */
  void join(Schedule schedule) {
    schedules.begin(schedule);
    syncSender.startAt(now() + site.random.nextLong(site.timing.syncPeriod));
    discovery.startRoutine();
  }

  void die() {
    alive = false;
    dead = true;
    application.stop();
    meter.power(false);
    radio.switchOff();
    sender.switchOff();
    receiver.switchOff();
    syncSender.switchOff();
    discovery.switchOff();
    queues.clear();
  }

  /** Puts settings in force, over those that the node was built with. */
  void apply(NodeSettings settings) {
    macSettings =
        MacSettings.of(MacSettings.defaults(site.scenario, address).with(settings), site.power);
    NeighbourLink named = linkTo(macSettings.settings().get(Knob.PARENT).orElseThrow());
    if (named != namedParent) {
      namedParent = named;
      site.routes.invalidate();
    }
    if (alive && !schedules.followed().isEmpty()) {
      reviewSchedules();
      schedules.listen();
    }
  }

  /** A frame from a neighbour has been decoded, whoever it is for. */
  void onFrame(NeighbourLink from, AirFrame frame) {
    clockSync.onHeard(from, frame.kind);
    neighbours.onHeard(from);
    eventMode.onHeard(from, frame);
    QueuedPacket packet = frame.packet;
    if (packet == null) {
      return;
    }
    if (frame.to == from.back) {
      switch (frame.kind) {
        case RTS -> receiver.onRts(from, packet);
        case CTS -> sender.onCts(from);
        case DATA -> receiver.onData(from, packet, frame.level);
        case ACK -> sender.onAck(from);
        case SYNC -> throw new IllegalStateException("a SYNC carries no packet");
      }
    } else if (frame.kind != AirFrame.Kind.RTS && !schedules.wakeTimes().alwaysOn()) {
      meter.doze(frame.reservedUntil);
    }
  }

  /** A neighbour is new, is back, or has other wake times. */
  void onNewsOf(NeighbourLink neighbour) {
    if (!isSink() && schedules.followed().isEmpty() && neighbour.schedule().exists()) {
      join(neighbour.schedule());
    }
    reviewSchedules();
    application.onNeighbourhoodChanged();
  }

  void onRouteChanged() {
    if (alive) {
      sender.replan();
      discovery.review();
      application.onNeighbourhoodChanged();
    }
  }

  void onSyncPeriod() {
    clockSync.keepInTouch();
    if (schedules.followed().size() > 1) {
      reviewSchedules();
      application.onNeighbourhoodChanged();
    }
  }

  /** A packet has arrived for the first time. */
  void onPacket(NeighbourLink from, QueuedPacket packet) {
    if (packet.kind == QueuedPacket.Kind.PACKET) {
      activity.onReceived(packet);
    }
    if (packet.kind != QueuedPacket.Kind.SCHEDULE_UPDATE) {
      application.receive(from, packet);
    }
  }

  /** A neighbour has acknowledged a packet. */
  void onHandedOver(NeighbourLink to, QueuedPacket packet) {
    if (packet.kind == QueuedPacket.Kind.PACKET) {
      activity.sent++;
    }
    if (packet.cause == Cause.CONTROL) {
      site.statistics.onControlFrame();
    }
    application.onSent(to, packet);
    queues.onAcknowledged(packet);
  }

  private void reviewSchedules() {
    schedules.review();
    slots.review();
    discovery.review();
    sender.replan();
  }
}
