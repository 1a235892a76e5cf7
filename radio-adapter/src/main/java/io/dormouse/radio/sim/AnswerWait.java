package io.dormouse.radio.sim;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import java.time.Duration;

/**
 * When a first hop stays awake for the gateway's answer. A busy relay that waited after every frame
 * would hardly sleep, so it waits when a command is likely, and otherwise now and then.
 */
final class AnswerWait {
  /** Long enough for a frame to cross the serial line to the gateway and its answer to return. */
  private static final long WAIT = Duration.ofMillis(50).toNanos();

  /** Where listening is cheap beside the node's own windows, it waits this much more. */
  private static final double WAITING_PER_LISTENING = 0.1;

  private static final Duration ATTENTIVE_GAP = Duration.ofMinutes(1);
  private static final long ATTENTIVE_FOR = Duration.ofMinutes(5).toNanos();

  /** The gateway sends a few commands in a turn, and more as their answers come back. */
  private static final int WAITS_AFTER_A_COMMAND = 4;

  private final Mote mote;
  private long waitedAt = Long.MIN_VALUE;
  private long attentiveUntil;
  private int extraWaits;

  AnswerWait(Mote mote) {
    this.mote = mote;
  }

  /** A frame has come from the coordinator. */
  void onCommand() {
    extraWaits = WAITS_AFTER_A_COMMAND;
    listen();
  }

  /** The coordinator has acknowledged a packet or a poll. */
  void onSent(QueuedPacket packet) {
    boolean news = packet.kind == QueuedPacket.Kind.PACKET && !packet.carriesReading();
    if (news) {
      attentiveUntil = mote.now() + ATTENTIVE_FOR;
    }
    if (packet.kind == QueuedPacket.Kind.POLL || waitedAt <= mote.now() - gap()) {
      listen();
    } else if (news && extraWaits > 0) {
      extraWaits--;
      listen();
    }
  }

  private long gap() {
    WakeTimes wakeTimes = mote.schedules.wakeTimes();
    double listening =
        mote.site.timing.dataPart(wakeTimes.dataWindow()) / (double) wakeTimes.frameLength();
    Duration reportPeriod = mote.macSettings.settings().get(Knob.REPORT_PERIOD).orElseThrow();
    Duration longest =
        mote.now() < attentiveUntil ? Durations.min(ATTENTIVE_GAP, reportPeriod) : reportPeriod;
    return Math.min(longest.toNanos(), (long) (WAIT / (WAITING_PER_LISTENING * listening)));
  }

  private void listen() {
    MacTiming timing = mote.site.timing;
    waitedAt = mote.now();
    mote.meter.hold(waitedAt + WAIT + timing.answer() + timing.difs, Cause.CONTROL);
  }
}
