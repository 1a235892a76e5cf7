package io.dormouse.radio.xbee;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.dormouse.radio.ByteLink;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Finds out whether a module is there, and if not, why not.
 *
 * <p>It asks for AP until the module answers, and again whenever the line has long been silent. Any
 * valid frame counts as a sign of life, so a module that only sends is left in peace.
 */
final class LivenessCheck {
  /** With this id the question is the same bytes in both API modes. */
  private static final int PROBE_ID = 1;

  private static final XBeeFrame PROBE =
      AtCommand.of("AP").toFrame(FrameType.AT).with(FrameField.FRAME_ID, PROBE_ID);
  private static final int PROBES = 2;

  /** Also the silence that must surround "+++", which is one second at the factory. */
  private static final Duration PATIENCE = Duration.ofMillis(1200);

  private static final Duration LONG_SILENCE = Duration.ofSeconds(5);

  /** A module that answers nothing can only show that it is there by its frames. */
  private static final Duration LONG_SILENCE_UNANSWERED = Duration.ofSeconds(10);

  private static final Duration BETWEEN_REOPENINGS = Duration.ofSeconds(30);

  private final ByteLink link;
  private final Scheduler scheduler;
  private final Supplier<Duration> longestSleep;
  private final Listener listener;
  private final StringBuilder lastText = new StringBuilder();
  private Scheduler.Timer next = Scheduler.Timer.NONE;
  private Duration reopenAt = Duration.ZERO;
  private boolean everAnswered;
  private boolean answering;
  private boolean alive;
  private boolean heardFrame;
  private boolean heardBytes;
  private boolean awaitingOk;
  private boolean askedSinceFrame;

  /** {@code longestSleep} says for how long the module may sleep, and so answer nothing. */
  LivenessCheck(
      ByteLink link, Scheduler scheduler, Supplier<Duration> longestSleep, Listener listener) {
    this.longestSleep = longestSleep;
    this.link = link;
    this.scheduler = scheduler;
    this.listener = listener;
  }

  /** Starts afresh, as after a reset. */
  void start() {
    stop();
    probe(1);
  }

  void stop() {
    next.cancel();
    answering = false;
    alive = false;
    askedSinceFrame = false;
    heardFrame = false;
    heardBytes = false;
    awaitingOk = false;
  }

  /** Expects no sign of life for a while from a module that is known to answer. */
  void excuse(Duration time) {
    if (answering) {
      after(time, this::watch);
    }
  }

  void onBytes(byte[] bytes) {
    heardBytes = true;
    if (awaitingOk) {
      lastText.append(new String(bytes, US_ASCII));
    }
  }

  void onFrame(XBeeFrame frame) {
    heardFrame = true;
    if (!answering
        && frame.type() == FrameType.AT_REPLY
        && frame.get(FrameField.FRAME_ID) == PROBE_ID) {
      everAnswered = true;
      answering = true;
      alive = true;
      watch();
      listener.onAnswer(ApiMode.numbered(AtReply.of(frame).value().orElse(0)));
    }
  }

  private void watch() {
    heardFrame = false;
    heardBytes = false;
    awaitingOk = false;
    after(
        answering ? LONG_SILENCE.plus(longestSleep.get()) : LONG_SILENCE_UNANSWERED,
        () -> {
          if (answering && heardFrame) {
            watch();
          } else {
            probe(1);
          }
        });
  }

  private void probe(int attempt) {
    link.write(ApiMode.PLAIN.encode(PROBE));
    unlessHeard(attempt < PROBES ? () -> probe(attempt + 1) : this::tryCommandMode);
  }

  private void tryCommandMode() {
    lastText.setLength(0);
    awaitingOk = true;
    link.write("+++".getBytes(US_ASCII));
    unlessHeard(this::giveUp);
  }

  private void giveUp() {
    boolean transparent = lastText.indexOf("OK\r") >= 0;
    String cause = transparent ? transparent() : heardBytes ? garbled() : silent();
    stop();
    listener.onLost(link.name() + ": " + cause);
    if (transparent) {
      link.write("ATCN\r".getBytes(US_ASCII));
      after(PATIENCE, this::start);
      return;
    }
    probe(1);
    // Reopening may cost bytes in transit, so it is only for a module that is known to answer.
    if (everAnswered && scheduler.uptime().compareTo(reopenAt) >= 0) {
      reopenAt = scheduler.uptime().plus(BETWEEN_REOPENINGS);
      link.reopen();
    }
  }

  private void unlessHeard(Runnable otherwise) {
    after(
        PATIENCE,
        () -> {
          if (!heardFrame) {
            otherwise.run();
          } else if (!alive && !askedSinceFrame) {
            // The last question may have gone out before the module was back.
            askedSinceFrame = true;
            probe(1);
          } else {
            watch();
            if (!alive) {
              alive = true;
              listener.onFramesOnly();
            }
          }
        });
  }

  private void after(Duration delay, Runnable task) {
    next.cancel();
    next = scheduler.schedule(delay, task);
  }

  private static String transparent() {
    return "the XBee is in transparent mode: set AP=2 (API mode) and save it, with XCTU or by"
        + " typing +++ and then ATAP2,WR,CN in a terminal";
  }

  private static String garbled() {
    return "bytes arrive but no XBee frames, so the baud rate is probably wrong: set baud to the"
        + " module's (9600 from the factory; 'dormouse doctor' finds it), and check that no login"
        + " console shares the port";
  }

  private String silent() {
    return everAnswered
        ? "the XBee has stopped answering: check its power and cable"
        : "no answer from an XBee: check the baud rate ('dormouse doctor' finds it), that it is in"
            + " API mode (AP=1 or 2), its power and flow control, and that no login console shares"
            + " the port";
  }

  /** The verdicts. */
  interface Listener {
    /** The module answers commands. */
    void onAnswer(Optional<ApiMode> mode);

    /** The module sends frames but answers nothing. */
    void onFramesOnly();

    void onLost(String cause);
  }
}
