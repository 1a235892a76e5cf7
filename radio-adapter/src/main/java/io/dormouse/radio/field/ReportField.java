package io.dormouse.radio.field;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Report;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A report as it travels: without its neighbourhood, which it names by its digest.
 *
 * @param report its parent travels in the message's header, and its lists are empty
 * @param keepsLog whether the node can send readings again
 */
record ReportField(Report report, int settingsDigest, int neighbourhoodDigest, boolean keepsLog)
    implements Message.Item {
  private static final int RSSI = 1;
  private static final int VOLTS = 2;
  private static final int CHARGE = 4;
  private static final int CAPACITY = 8;
  private static final int TEMPERATURE = 16;
  private static final int ACTIVITY = 32;
  private static final int KEEPS_LOG = 64;
  private static final int MILLION = 1_000_000;
  private static final long RADIO_TICK_NANOS = 100_000;
  private static final int MAX_QUEUE_SAMPLES = 8;

  /** The report of a node without a log. */
  ReportField(Report report, int settingsDigest, int neighbourhoodDigest) {
    this(report, settingsDigest, neighbourhoodDigest, false);
  }

  /** The whole report. */
  Report with(Neighbourhood neighbourhood) {
    return new Report(
        report.settingsVersion(),
        report.parent(),
        report.hops(),
        report.rssiDbm(),
        report.battery(),
        report.temperatureCelsius(),
        report.activity(),
        neighbourhood.schedules(),
        neighbourhood.neighbours(),
        report.nextWithin());
  }

  /** Leaves the activity out if that is the only way to stay within {@code room} bytes. */
  WireWriter encode(int room) {
    WireWriter whole = encode(report.activity());
    return whole.fieldSize() <= room ? whole : encode(null);
  }

  private WireWriter encode(@Nullable Activity activity) {
    Battery battery = report.battery();
    WireWriter optional = new WireWriter();
    int present =
        put(RSSI, report.rssiDbm(), dbm -> optional.u8(Math.max(-128, Math.min(127, dbm))))
            | put(VOLTS, battery.volts(), volts -> optional.number(Math.round(volts * 1000)))
            | put(
                CHARGE,
                battery.charge(),
                share -> optional.number(Math.round(Math.min(share, 1) * MILLION)))
            | put(CAPACITY, battery.capacityJoules(), optional::decimal)
            | put(
                TEMPERATURE,
                report.temperatureCelsius(),
                celsius -> optional.signed(Math.round(celsius * 10)))
            | put(ACTIVITY, activity, measured -> write(measured, optional));
    Duration nextWithin = Objects.requireNonNullElse(report.nextWithin(), Duration.ZERO);
    return new WireWriter()
        .number(report.settingsVersion())
        .fixed(settingsDigest, 2)
        .fixed(neighbourhoodDigest, 2)
        .u8(report.hops())
        .number(nextWithin.plusMillis(999).toSeconds())
        .u8(present | (keepsLog ? KEEPS_LOG : 0))
        .bytes(optional.toBytes());
  }

  private static <T> int put(int bit, @Nullable T value, Consumer<T> writer) {
    if (value == null) {
      return 0;
    }
    writer.accept(value);
    return bit;
  }

  private static void write(Activity activity, WireWriter out) {
    out.millis(activity.interval());
    for (Duration time : List.of(activity.receive(), activity.transmit(), activity.idle())) {
      out.number((time.toNanos() + RADIO_TICK_NANOS / 2) / RADIO_TICK_NANOS);
    }
    out.millis(activity.meanDelay());
    List<Integer> samples = activity.queueSamples();
    int kept = Math.min(samples.size(), MAX_QUEUE_SAMPLES);
    out.u8(kept);
    samples.subList(samples.size() - kept, samples.size()).forEach(n -> out.u8(Math.min(n, 255)));
    Duration interArrival = activity.meanInterArrival();
    out.number(interArrival == null ? 0 : Math.max(1, interArrival.toMillis()));
    out.number(activity.packetsReceived()).number(activity.packetsSent());
    out.number(activity.retries()).number(activity.dropped());
  }

  static ReportField read(WireReader in, NodeId parent, @Nullable Integer heardAtDbm) {
    int version = in.number(0, 0xFFFF);
    int settingsDigest = in.u16();
    int neighbourhoodDigest = in.u16();
    int hops = in.u8();
    long nextWithin = in.number();
    int present = in.u8();
    Report report =
        new Report(
            version,
            parent,
            hops,
            (present & RSSI) == 0 ? heardAtDbm : Integer.valueOf((byte) in.u8()),
            new Battery(
                (present & VOLTS) == 0 ? null : in.number() / 1000.0,
                (present & CHARGE) == 0 ? null : in.number(0, MILLION) / (double) MILLION,
                (present & CAPACITY) == 0 ? null : in.decimal()),
            (present & TEMPERATURE) == 0 ? null : in.signed() / 10.0,
            (present & ACTIVITY) == 0 ? null : readActivity(in),
            List.of(),
            List.of(),
            nextWithin == 0 ? null : Duration.ofSeconds(nextWithin));
    return new ReportField(report, settingsDigest, neighbourhoodDigest, (present & KEEPS_LOG) != 0);
  }

  private static Activity readActivity(WireReader in) {
    return new Activity(
        in.millis(),
        Duration.ofNanos(in.number() * RADIO_TICK_NANOS),
        Duration.ofNanos(in.number() * RADIO_TICK_NANOS),
        Duration.ofNanos(in.number() * RADIO_TICK_NANOS),
        in.millis(),
        in.list(in::u8),
        unlessZero(in.millis()),
        in.count(),
        in.count(),
        in.count(),
        in.count());
  }

  private static @Nullable Duration unlessZero(Duration duration) {
    return duration.isZero() ? null : duration;
  }
}
