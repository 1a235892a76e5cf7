package io.dormouse.radio.sim;

import io.dormouse.config.scenario.RadioProfile.Level;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The physical layer: puts frames on the air, senses the carrier, and decides what survives. */
final class Radio {
  /** A frame survives another that is this much weaker. */
  private static final double CAPTURE_DB = 10;

  private final Mote mote;
  private final Agenda agenda;
  private final MacTiming timing;
  private final Level full;
  private final Frame frame;
  private final Agenda.Alarm start;
  private final Agenda.Alarm finish;
  private final List<Link> listeners = new ArrayList<>();

  /** The share of frames that interference lets through. */
  double undisturbed = 1;

  private boolean sending;
  private long carrierUntil;
  private long reservedUntil;
  private double loudestDbm;
  private long loudestUntil;
  private @Nullable Link receiving;
  private double receivingDbm;
  private boolean intact;

  Radio(Mote mote) {
    this.mote = mote;
    agenda = mote.site.agenda;
    timing = mote.site.timing;
    full = mote.site.power.full();
    frame = new Frame(full);
    start = agenda.alarm(this::radiate);
    finish = agenda.alarm(this::conclude);
  }

  /** When the carrier, others' reservations and this radio's own frame will all have ended. */
  long clearAt() {
    return Math.max(frame.end, Math.max(carrierUntil, reservedUntil));
  }

  /** Whether an overheard or undecodable frame still claims the channel (the NAV). */
  boolean reserved() {
    return agenda.nanos() < reservedUntil;
  }

  boolean sending() {
    return sending;
  }

  boolean sendingDataTo(Mote receiver) {
    return sending && frame.kind == Frame.Kind.DATA && frame.to != null && frame.to.to == receiver;
  }

  long sendingUntil() {
    return frame.end;
  }

  void broadcastSync() {
    frame.to = null;
    frame.parcel = null;
    send(Frame.Kind.SYNC, full, timing.sync, 0);
  }

  /** Sends one frame of an exchange, and returns when it will end. */
  long send(Frame.Kind kind, Link to, Parcel parcel, Level level) {
    frame.to = to;
    frame.parcel = parcel;
    long data = timing.data(parcel.bytes);
    long dataAndAck = timing.turnaround + data + timing.answer();
    long reserve =
        switch (kind) {
          case RTS -> timing.answer() + dataAndAck;
          case CTS -> dataAndAck;
          case DATA -> timing.answer() + (parcel.followed ? dataAndAck : 0);
          case ACK, SYNC -> parcel.followed ? dataAndAck : 0;
        };
    send(kind, level, kind == Frame.Kind.DATA ? data : timing.control, reserve);
    return frame.end;
  }

  void switchOff() {
    start.cancel();
    sending = false;
    receiving = null;
  }

  // The radio is deaf while it turns around, which is why equal backoffs collide.
  private void send(Frame.Kind kind, Level level, long airtime, long reserve) {
    long begin = agenda.nanos() + timing.turnaround;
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
    for (Link link : mote.links) {
      if (weakenedDb <= link.path.sensedDb() && link.to.radio.sense(link, frame, weakenedDb)) {
        listeners.add(link);
      }
    }
  }

  private void conclude() {
    sending = false;
    for (int i = 0; i < listeners.size(); i++) {
      Link link = listeners.get(i);
      link.to.radio.decode(link, frame);
    }
  }

  /** A signal arrives. Returns whether this radio starts to receive it. */
  private boolean sense(Link link, Frame arriving, int weakenedDb) {
    double dbm = link.path.rssiDbm() - weakenedDb;
    boolean overlaps = agenda.nanos() < loudestUntil;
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

  private void decode(Link link, Frame arrived) {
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
