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
  final Cell cell;
  final Radio radio;
  final Outbox outbox;
  final ActivityLog activity;
  final Sender sender;
  final Receiver receiver;
  final Neighbours neighbours;
  final Schedules schedules;
  final Beacon beacon;
  final Discovery discovery;
  final Timekeeper timekeeper;
  final EventMode eventMode;
  final Slots slots;

  Link[] links = {};
  Tuning tuning;
  Application application = Application.NONE;
  boolean alive;

  @Nullable Link parent;

  /** The parent that the gateway asks for. */
  @Nullable Link namedParent;

  int hops;

  /** Whether there is no route, or only one through a neighbour that is taken for dead. */
  boolean adrift;

  private boolean dead;

  Mote(Site site, int id, double clockDrift) {
    this.site = site;
    this.id = id;
    address = NodeId.ofShort(id);
    tuning = Tuning.of(Tuning.defaults(site.scenario, address), site.power);
    clock = new DriftingClock(clockDrift);
    meter = new RadioMeter(site, clock);
    cell = new Cell(this);
    radio = new Radio(this);
    outbox = new Outbox(this);
    activity = new ActivityLog(this);
    sender = new Sender(this);
    receiver = new Receiver(this);
    neighbours = new Neighbours(this);
    schedules = new Schedules(this);
    beacon = new Beacon(this);
    discovery = new Discovery(this);
    timekeeper = new Timekeeper(this);
    eventMode = new EventMode(this);
    slots = new Slots(this);
  }

  long now() {
    return site.agenda.nanos();
  }

  boolean isSink() {
    return id == 0;
  }

  /** Whether the node has been killed, or its battery has run out. */
  boolean dead() {
    return dead;
  }

  @Nullable Link linkTo(NodeId neighbour) {
    for (Link link : links) {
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
    cell.watch();
  }

  /** Takes a first schedule. */
  void join(Schedule schedule) {
    schedules.begin(schedule);
    beacon.startAt(now() + site.random.nextLong(site.timing.syncPeriod));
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
    beacon.switchOff();
    discovery.switchOff();
    outbox.clear();
  }

  /** Puts settings in force, over those that the node was built with. */
  void apply(NodeSettings settings) {
    tuning = Tuning.of(Tuning.defaults(site.scenario, address).with(settings), site.power);
    Link named = linkTo(tuning.settings().get(Knob.PARENT).orElseThrow());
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
  void onFrame(Link from, Frame frame) {
    timekeeper.onHeard(from, frame.kind);
    neighbours.onHeard(from);
    eventMode.onHeard(from, frame);
    Parcel parcel = frame.parcel;
    if (parcel == null) {
      return;
    }
    if (frame.to == from.back) {
      switch (frame.kind) {
        case RTS -> receiver.onRts(from, parcel);
        case CTS -> sender.onCts(from);
        case DATA -> receiver.onData(from, parcel, frame.level);
        case ACK -> sender.onAck(from);
        case SYNC -> throw new IllegalStateException("a SYNC carries no parcel");
      }
    } else if (frame.kind != Frame.Kind.RTS && !schedules.rhythm().alwaysOn()) {
      meter.doze(frame.reservedUntil);
    }
  }

  /** A neighbour is new, is back, or has another rhythm. */
  void onNewsOf(Link neighbour) {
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
    timekeeper.keepInTouch();
    if (schedules.followed().size() > 1) {
      reviewSchedules();
      application.onNeighbourhoodChanged();
    }
  }

  /** A parcel has arrived for the first time. */
  void onParcel(Link from, Parcel parcel) {
    if (parcel.kind == Parcel.Kind.PACKET) {
      activity.onReceived(parcel);
    }
    if (parcel.kind != Parcel.Kind.SCHEDULE_UPDATE) {
      application.receive(from, parcel);
    }
  }

  /** A neighbour has acknowledged a parcel. */
  void onHandedOver(Link to, Parcel parcel) {
    if (parcel.kind == Parcel.Kind.PACKET) {
      activity.sent++;
    }
    if (parcel.cause == Cause.CONTROL) {
      site.tally.onControlFrame();
    }
    application.onSent(to, parcel);
    outbox.onAcknowledged(parcel);
  }

  private void reviewSchedules() {
    schedules.review();
    slots.review();
    discovery.review();
    sender.replan();
  }
}
