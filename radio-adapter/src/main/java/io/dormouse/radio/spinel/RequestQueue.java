package io.dormouse.radio.spinel;

import io.dormouse.radio.ByteLink;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.time.Scheduler.Timer;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Puts one request at a time to an RCP. A second transmission would replace the first, which would
 * then never be answered; and a host that waits its turn cannot overrun a UART without RTS/CTS.
 */
final class RequestQueue {
  private static final Duration REPLY_TIME = Duration.ofMillis(750);

  /** Four tries with the longest backoffs take a tenth of this. */
  private static final Duration TRANSMIT_TIME = Duration.ofSeconds(2);

  private final ByteLink link;
  private final Scheduler scheduler;
  private final Consumer<SpinelFrame> unanswered;
  private @Nullable Waiting waiting;
  private Timer timeout = Timer.NONE;
  private int transaction;

  private record Waiting(SpinelFrame request, Consumer<SpinelFrame> reply) {}

  RequestQueue(ByteLink link, Scheduler scheduler, Consumer<SpinelFrame> unanswered) {
    this.link = link;
    this.scheduler = scheduler;
    this.unanswered = unanswered;
  }

  boolean isIdle() {
    return waiting == null;
  }

  void ask(SpinelFrame request, Consumer<SpinelFrame> reply) {
    transaction = transaction % SpinelFrame.LAST_TRANSACTION + 1;
    SpinelFrame numbered = request.inTransaction(transaction);
    waiting = new Waiting(numbered, reply);
    Runnable giveUp = () -> unanswered.accept(numbered);
    if (request.is(SpinelFrame.SET, Property.STREAM_RAW)) {
      write(numbered, TRANSMIT_TIME, giveUp);
    } else if (request.command() == SpinelFrame.INSERT) {
      write(numbered, REPLY_TIME.multipliedBy(2), giveUp);
    } else {
      // The rest do no harm twice, so that noise on the line need not cost a reset.
      write(numbered, REPLY_TIME, () -> write(numbered, REPLY_TIME, giveUp));
    }
  }

  /** Hands a frame to the request that it answers, if there is one. */
  void offer(SpinelFrame frame) {
    Waiting asked = waiting;
    if (asked != null && frame.answers(asked.request())) {
      abandon();
      asked.reply().accept(frame);
    }
  }

  void abandon() {
    timeout.cancel();
    waiting = null;
  }

  private void write(SpinelFrame request, Duration patience, Runnable onSilence) {
    timeout = scheduler.schedule(patience, onSilence);
    link.write(request.toHdlc());
  }
}
