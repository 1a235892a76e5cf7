package io.dormouse.radio.sim;

import io.dormouse.config.scenario.RadioProfile.Level;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The physical layer: puts frames on the air, senses the carrier, and decides what survives. */
final class MoteRadio {
  /** A frame survives another that is this much weaker. */
  private static final double CAPTURE_DB = 10;

  private final Mote mote;
  private final EventQueue eventQueue;
  private final MacTiming timing;
  private final Level full;
  private final AirFrame frame;
  private final EventQueue.Alarm start;
  private final EventQueue.Alarm finish;
  private final List<NeighbourLink> listeners = new ArrayList<>();

  /** The share of frames that interference lets through. */
  double undisturbed = 1;

  private boolean sending;
  private long carrierUntil;
  private long reservedUntil;
  private double loudestDbm;
  private long loudestUntil;
  private @Nullable NeighbourLink receiving;
  private double receivingDbm;
  private boolean intact;

  MoteRadio(Mote mote) {
    this.mote = mote;
    eventQueue = mote.site.eventQueue;
    timing = mote.site.timing;
    full = mote.site.power.full();
    frame = new AirFrame(full);
    start = eventQueue.alarm(this::radiate);
    finish = eventQueue.alarm(this::conclude);
  }

  /** When the carrier, others' reservations and this radio's own frame will all have ended. */
  long clearAt() {
    return Math.max(frame.end, Math.max(carrierUntil, reservedUntil));
  }

  /** Whether an overheard or undecodable frame still claims the channel (the NAV). */
  boolean reserved() {
    return eventQueue.nanos() < reservedUntil;
  }

  boolean sending() {
    return sending;
  }

  boolean sendingDataTo(Mote receiver) {
    return sending
        && frame.kind == AirFrame.Kind.DATA
        && frame.to != null
        && frame.to.to == receiver;
  }

  long sendingUntil() {
    return frame.end;
  }

  void broadcastSync() {
    frame.to = null;
    frame.packet = null;
    send(AirFrame.Kind.SYNC, full, timing.sync, 0);
  }

  /** Sends one frame of an exchange, and returns when it will end. */
  long send(AirFrame.Kind kind, NeighbourLink to, QueuedPacket packet, Level level) {
    frame.to = to;
    frame.packet = packet;
    long data = timing.data(packet.bytes);
    long dataAndAck = timing.turnaround + data + timing.answer();
    long reserve =
        switch (kind) {
          case RTS -> timing.answer() + dataAndAck;
          case CTS -> dataAndAck;
          case DATA -> timing.answer() + (packet.followed ? dataAndAck : 0);
          case ACK, SYNC -> packet.followed ? dataAndAck : 0;
        };
    send(kind, level, kind == AirFrame.Kind.DATA ? data : timing.control, reserve);
    return frame.end;
  }

  void switchOff() {
    start.cancel();
    sending = false;
    receiving = null;
  }

  // The radio is deaf while it turns around, which is why equal backoffs collide.
  private void send(AirFrame.Kind kind, Level level, long airtime, long reserve) {
    long begin = eventQueue.nanos() + timing.turnaround;
    frame.kind = kind;
    frame.level = level;
    frame.end = begin + airtime;
    frame.reservedUntil = frame.end + reserve;
    sending = true;
    receiving = null;
    start.set(begin);
  }

  private void radiate() {
    mote.meter.transmit(frame.end, frame.level.drawMw());
    finish.set(frame.end);
    int weakenedDb = full.dbm() - frame.level.dbm();
    listeners.clear();
    for (NeighbourLink link : mote.links) {
      if (weakenedDb <= link.path.sensedDb() && link.to.radio.sense(link, frame, weakenedDb)) {
        listeners.add(link);
      }
    }
  }

  private void conclude() {
    sending = false;
    for (int i = 0; i < listeners.size(); i++) {
      NeighbourLink link = listeners.get(i);
      link.to.radio.decode(link, frame);
    }
  }

  /** A signal arrives. Returns whether this radio starts to receive it. */
  private boolean sense(NeighbourLink link, AirFrame arriving, int weakenedDb) {
    double dbm = link.path.rssiDbm() - weakenedDb;
    boolean overlaps = eventQueue.nanos() < loudestUntil;
    boolean drowned = overlaps && dbm < loudestDbm + CAPTURE_DB;
    if (!overlaps || dbm >= loudestDbm) {
      loudestDbm = dbm;
      loudestUntil = arriving.end;
    }
    carrierUntil = Math.max(carrierUntil, arriving.end);
    if (sending || !mote.alive || (receiving == null && !mote.meter.listening())) {
      return false;
    }
    if (receiving != null && intact) {
      intact = receivingDbm >= dbm + CAPTURE_DB;
      mote.sender.onCarrier();
      return false;
    }
    double delivery =
        link.path.deliveryWeakenedBy(weakenedDb)
            * Math.min(undisturbed, link.from.radio.undisturbed);
    receiving = link;
    receivingDbm = dbm;
    intact =
        !drowned && delivery > 0 && (delivery >= 1 || mote.site.random.nextDouble() < delivery);
    boolean wanted = arriving.to == null || arriving.to == link;
    mote.meter.receive(arriving.end, wanted ? arriving.cause() : Cause.LISTEN);
    mote.sender.onCarrier();
    return true;
  }

  private void decode(NeighbourLink link, AirFrame arrived) {
    if (receiving != link) {
      return;
    }
    receiving = null;
    if (!intact) {
      reservedUntil = Math.max(reservedUntil, carrierUntil + timing.eifs);
      return;
    }
    if (arrived.to != link) {
      reservedUntil = Math.max(reservedUntil, arrived.reservedUntil);
    }
    mote.onFrame(link.back, arrived);
  }
}
