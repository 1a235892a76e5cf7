package io.dormouse.radio.field;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that a node says to the gateway: what, when, and in which frames. */
final class Reporter {
  private static final Duration DEFAULT_PERIOD = Duration.ofMinutes(1);

  private final NodeId id;
  private final Document hello;
  private final NodePlatform platform;
  private final Scheduler scheduler;
  private final SettingsKeeper settingsKeeper;
  private final Outlet outlet;
  private ReportPace pace = new ReportPace();
  private Neighbourhood neighbourhood = Neighbourhood.NONE;
  private Document neighbourhoodDocument = neighbourhood.toDocument();
  private int due;
  private long floor;
  private long readings;
  private boolean running;
  private Duration reportedAt = Duration.ZERO;
  private Scheduler.Timer look = Scheduler.Timer.NONE;
  private Duration lookAt = Duration.ZERO;

  Reporter(
      NodeId id,
      Capabilities capabilities,
      NodePlatform platform,
      Scheduler scheduler,
      SettingsKeeper settingsKeeper,
      Outlet outlet) {
    this.id = id;
    this.hello = CapabilitiesCodec.toDocument(capabilities);
    this.platform = platform;
    this.scheduler = scheduler;
    this.settingsKeeper = settingsKeeper;
    this.outlet = outlet;
  }

  /** Waits a part of the period that depends on the address: whole sites power up at once. */
  void start() {
    running = true;
    greet();
    reportedAt = scheduler.uptime();
    long share = (id.address() * 0x9E37_79B9_7F4A_7C15L) >>> 56;
    lookIn(period().multipliedBy(share).dividedBy(256));
  }

  void stop() {
    running = false;
    look.cancel();
  }

  /** Starts the node's story again under a new boot count. */
  void greet() {
    readings = 0;
    due |= FieldType.bit(FieldType.CAPABILITIES) | FieldType.bit(FieldType.SETTINGS);
  }

  void retuned() {
    platform.restartInterval();
    pace.hasten();
    reportedAt = scheduler.uptime();
    lookIn(period());
  }

  /** Looks again once things have had a moment to settle. */
  void changed() {
    Duration soon = period().dividedBy(4);
    if (running && scheduler.uptime().plus(soon).compareTo(lookAt) < 0) {
      lookIn(soon);
    }
  }

  /** Sends the fields in this mask now, or as soon as there is a parent. */
  void tell(int fields) {
    due |= fields;
    NodePlatform.Uplink uplink = platform.uplink();
    if (uplink != null) {
      boolean withReport = isDue(FieldType.REPORT);
      send(uplink.parent(), withReport ? draft(uplink, platform.measure()) : null, null);
    }
  }

  /** Has the next frame tell the gateway which of its frame numbers are spent. */
  void mentionFloor(long spent) {
    floor = spent;
    due |= FieldType.bit(FieldType.FLOOR);
  }

  void read(List<Reading.Value> values, boolean critical) {
    NodePlatform.Uplink uplink = platform.uplink();
    NodeId parent = uplink == null ? id : uplink.parent();
    WireWriter reading = new ReadingField(readings, Duration.ZERO, critical, values).encode();
    int left = room(parent) - reading.fieldSize();
    if (left < 0) {
      throw new IllegalArgumentException("a reading of " + values + " does not fit in a frame");
    }
    readings++;
    if (uplink == null || critical || !running) {
      MessagePacker alone = new MessagePacker(room(parent));
      alone.add(FieldType.READING, reading);
      outlet.send(parent, Frame.READING | (critical ? Frame.CRITICAL : 0), alone.finish().get(0));
      return;
    }
    boolean halfDue = sinceReport().multipliedBy(2).compareTo(pace.interval(period())) >= 0;
    Draft draft = halfDue ? draft(uplink, platform.measure()) : null;
    send(parent, draft != null && draft.field.fieldSize() <= left ? draft : null, reading);
  }

  private void look() {
    lookIn(period());
    NodePlatform.Uplink uplink = platform.uplink();
    if (uplink == null) {
      return;
    }
    NodePlatform.Measurements now = platform.measure();
    if (pace.isNews(uplink, now) || sinceReport().compareTo(pace.interval(period())) >= 0) {
      send(uplink.parent(), draft(uplink, now), null);
      return;
    }
    pace.looked(now.activity());
    Duration left = pace.interval(period()).minus(sinceReport());
    if (left.compareTo(period()) < 0) {
      lookIn(left);
    }
    if (due != 0) {
      tell(0);
    }
  }

  private Draft draft(NodePlatform.Uplink uplink, NodePlatform.Measurements now) {
    ReportPace next = pace.after(uplink, now);
    Neighbourhood seen = Neighbourhood.of(now);
    boolean same = seen.resembles(neighbourhood);
    Document document = same ? neighbourhoodDocument : seen.toDocument();
    Report report =
        new Report(
            settingsKeeper.inForce().version(),
            uplink.parent(),
            uplink.hops(),
            uplink.rssiDbm(),
            now.battery(),
            now.temperatureCelsius(),
            now.activity(),
            List.of(),
            List.of(),
            next.interval(period()));
    ReportField field =
        new ReportField(report, settingsKeeper.document().digest(), document.digest());
    return new Draft(
        field.encode(room(uplink.parent())), next, same ? neighbourhood : seen, document);
  }

  private void send(NodeId parent, @Nullable Draft report, @Nullable WireWriter reading) {
    if (report != null) {
      commit(report);
    }
    MessagePacker packer = new MessagePacker(room(parent));
    packDue(packer);
    if (report != null) {
      packer.add(FieldType.REPORT, report.field);
    }
    if (reading != null) {
      packer.add(FieldType.READING, reading);
    }
    List<byte[]> messages = packer.finish();
    for (int i = 0; i < messages.size(); i++) {
      boolean hasReading = reading != null && i == messages.size() - 1;
      outlet.send(parent, hasReading ? Frame.READING : 0, messages.get(i));
    }
  }

  private void commit(Draft report) {
    if (!report.neighbourhood.equals(neighbourhood)) {
      neighbourhood = report.neighbourhood;
      neighbourhoodDocument = report.document;
      due |= FieldType.bit(FieldType.NEIGHBOURHOOD);
    }
    due &= ~FieldType.bit(FieldType.REPORT);
    pace = report.pace;
    platform.restartInterval();
    reportedAt = scheduler.uptime();
    lookIn(period());
  }

  private void packDue(MessagePacker packer) {
    if (isDue(FieldType.FLOOR)) {
      packer.add(FieldType.FLOOR, new WireWriter().number(floor));
    }
    if (isDue(FieldType.CAPABILITIES)) {
      packer.add(FieldType.CAPABILITIES, hello);
    }
    if (isDue(FieldType.SETTINGS)) {
      packer.add(FieldType.SETTINGS, settingsKeeper.document());
      if (settingsKeeper.onProbation()) {
        packer.add(
            FieldType.PROBATION, new WireWriter().fixed(settingsKeeper.document().digest(), 2));
      }
    }
    if (isDue(FieldType.NEIGHBOURHOOD)) {
      packer.add(FieldType.NEIGHBOURHOOD, neighbourhoodDocument);
    }
    due &= FieldType.bit(FieldType.REPORT);
  }

  private boolean isDue(int type) {
    return (due & FieldType.bit(type)) != 0;
  }

  private int room(NodeId parent) {
    return Frame.ROOM - outlet.headerBytes(parent);
  }

  private void lookIn(Duration delay) {
    look.cancel();
    if (running) {
      lookAt = scheduler.uptime().plus(delay);
      look = scheduler.schedule(delay, this::look);
    }
  }

  private Duration sinceReport() {
    return scheduler.uptime().minus(reportedAt);
  }

  private Duration period() {
    return settingsKeeper.inForce().settings().get(Knob.REPORT_PERIOD).orElse(DEFAULT_PERIOD);
  }

  /** Numbers, seals and queues messages. */
  interface Outlet {
    /** The most that the header of one of the next few messages takes. */
    int headerBytes(NodeId parent);

    void send(NodeId parent, int flags, byte[] fields);
  }

  /** A report that is yet to be sent, with the state that sending it leads to. */
  private record Draft(
      WireWriter field, ReportPace pace, Neighbourhood neighbourhood, Document document) {}
}
