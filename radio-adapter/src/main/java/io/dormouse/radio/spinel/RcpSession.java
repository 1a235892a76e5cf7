package io.dormouse.radio.spinel;

import io.dormouse.radio.ByteLink;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.mac.MacFrame;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.time.Scheduler.Timer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps an RCP running. A radio that resets is set up again; one that falls silent is reset; and if
 * it ignores that too, its port is reopened.
 */
final class RcpSession implements ByteLink.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(RcpSession.class);
  private static final Duration RESET_TIME = Duration.ofMillis(1500);
  private static final Duration RETRY_AFTER_REFUSAL = Duration.ofSeconds(3);

  private final ByteLink link;
  private final Scheduler scheduler;
  private final RcpNetwork network;
  private final Listener listener;
  private final RequestQueue requests;
  private final SpinelReader reader;
  private Timer timer = Timer.NONE;
  private @Nullable RadioStatus status;
  private boolean resetUnconfirmed;
  private boolean heardNoise;
  private boolean closed;

  /** What the coordinator needs to know. */
  interface Listener {
    /** Called on a change only. */
    void onStatus(RadioStatus status);

    void onReception(MacFrame frame, @Nullable Integer rssiDbm);

    void onDamaged(String cause);
  }

  RcpSession(ByteLink link, Scheduler scheduler, RcpNetwork network, Listener listener) {
    this.link = link;
    this.scheduler = scheduler;
    this.network = network;
    this.listener = listener;
    requests = new RequestQueue(link, scheduler, this::onUnanswered);
    reader = new SpinelReader(this::onFrame, this::onText, this::onNoise);
  }

  RequestQueue requests() {
    return requests;
  }

  boolean isUp() {
    return !closed && status instanceof RadioStatus.Up;
  }

  /** Finds a hang while nothing is being sent, and a reset whose notice was lost. */
  void check(Runnable then) {
    requests.ask(
        SpinelFrame.get(Property.PHY_ENABLED),
        reply -> {
          if (reply.is(SpinelFrame.IS, Property.PHY_ENABLED) && reply.read().u8() == 0) {
            restart("the RCP has lost its settings; setting it up again");
          } else {
            then.run();
          }
        });
  }

  void close() {
    closed = true;
    stopWaiting();
    link.close();
  }

  @Override
  public void onUp() {
    if (resetUnconfirmed) {
      // Some dongles leave the USB bus when they reset. Another reset would start that over.
      bringUp();
    } else {
      reset();
    }
  }

  @Override
  public void onBytes(byte[] bytes) {
    reader.read(bytes);
  }

  @Override
  public void onDown(String cause) {
    reader.end();
    stopWaiting();
    report(new RadioStatus.Down(cause));
  }

  private void onFrame(SpinelFrame frame) {
    if (closed) {
      return;
    }
    heardNoise = false;
    int code = frame.status();
    if (frame.transaction() != 0) {
      requests.offer(frame);
    } else if (SpinelStatus.isReset(code)) {
      bringUp();
      if (isUp()) {
        report(new RadioStatus.Down("the RCP restarted: " + SpinelStatus.describe(code)));
      }
    } else if (frame.is(SpinelFrame.IS, Property.STREAM_RAW)) {
      RawStream.Reception heard = RawStream.reception(frame.read());
      if (heard.error() == 0) {
        listener.onReception(MacFrame.decode(heard.frame()), heard.rssiDbm());
      }
    } else if (frame.is(SpinelFrame.IS, Property.STREAM_DEBUG)) {
      onText(frame.read().text());
    }
  }

  private void onText(String text) {
    LOG.debug("{} says: {}", link.name(), text);
  }

  private void onNoise(String cause) {
    heardNoise = true;
    if (!closed) {
      listener.onDamaged(cause);
    }
  }

  private void onUnanswered(SpinelFrame request) {
    restart(
        isUp()
            ? "the RCP did not answer " + Property.nameOf(request.property()) + "; resetting it"
            : silence());
  }

  private void restart(String cause) {
    reset();
    report(new RadioStatus.Down(cause));
  }

  private void reset() {
    stopWaiting();
    resetUnconfirmed = true;
    timer = scheduler.schedule(RESET_TIME, this::onResetIgnored);
    link.write(SpinelFrame.reset().toHdlc());
  }

  private void onResetIgnored() {
    reader.end();
    link.reopen();
    report(new RadioStatus.Down(silence()));
  }

  private void bringUp() {
    stopWaiting();
    resetUnconfirmed = false;
    new BringUp(requests, network, this::onBroughtUp).start();
  }

  private void onBroughtUp(RadioStatus result) {
    if (result instanceof RadioStatus.Down) {
      timer = scheduler.schedule(RETRY_AFTER_REFUSAL, this::reset);
    }
    report(result);
  }

  private String silence() {
    return heardNoise
        ? link.name()
            + " sends bytes that are not Spinel: check baud (460800 for most dongles; 115200 or"
            + " 1000000 for an nRF52840 on a UART), or run: dormouse doctor --port "
            + link.name()
        : "no RCP answers on "
            + link.name()
            + ": check baud and flow-control (rts-cts for a SkyConnect or an nRF52840 on a UART;"
            + " none for a Sonoff MG24 or an ESP32-H2), or run: dormouse doctor --port "
            + link.name();
  }

  private void stopWaiting() {
    timer.cancel();
    requests.abandon();
  }

  private void report(RadioStatus latest) {
    if (!closed && !latest.equals(status)) {
      status = latest;
      listener.onStatus(latest);
    }
  }
}
