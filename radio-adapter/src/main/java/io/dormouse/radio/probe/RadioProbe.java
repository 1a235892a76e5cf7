package io.dormouse.radio.probe;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.settings.RadioSettings;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.spinel.RcpNetwork;
import io.dormouse.radio.spinel.SpinelCoordinator;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Tries guesses on one port until a radio answers. It starts the gateway's own coordinators, so
 * what works here works there. Nothing is saved on the radio.
 */
public final class RadioProbe {
  private static final Duration XBEE_REPLY_TIME = Duration.ofMillis(500);

  /** Enough for an XBee's coordinator to identify the module, or to try "+++" on it. */
  private static final Duration XBEE_VERDICT_TIME = Duration.ofSeconds(4);

  /** Less than an RCP's coordinator waits in silence, so any verdict by then is the radio's. */
  private static final Duration RCP_REPLY_TIME = Duration.ofMillis(1400);

  /** For a connection to be made, or for a dongle to come back onto the USB bus after a reset. */
  private static final Duration OPENING_TIME = Duration.ofSeconds(10);

  private static final byte FRAME_START = 0x7E;

  private final Scheduler scheduler;
  private final Function<Guess, ByteLink> links;
  private final Deque<Guess> guesses;
  private final Consumer<Finding> result;
  private boolean heardBytes;

  private RadioProbe(
      Scheduler scheduler,
      Function<Guess, ByteLink> links,
      List<Guess> guesses,
      Consumer<Finding> result) {
    this.scheduler = scheduler;
    this.links = links;
    this.guesses = new ArrayDeque<>(guesses);
    this.result = result;
  }

  /**
   * Starts probing; call it on the scheduler's thread.
   *
   * @param links makes a link to the port for each guess; it is closed before the next is made
   */
  public static void start(
      Scheduler scheduler,
      Function<Guess, ByteLink> links,
      List<Guess> guesses,
      Consumer<Finding> result) {
    new RadioProbe(scheduler, links, guesses, result).next();
  }

  private void next() {
    Guess guess = guesses.poll();
    if (guess != null) {
      new Attempt(guess, links.apply(guess)).start();
    } else if (heardBytes) {
      result.accept(
          new Finding.Nothing(
              "bytes arrive, but from neither an XBee in API mode nor an OpenThread RCP: check the"
                  + " radio's firmware, and that no login console shares the port"));
    } else {
      result.accept(
          new Finding.Nothing(
              "nothing answers: check the radio's power and wiring, that it is not asleep (an XBee"
                  + " needs SM=0), and that a dongle runs OpenThread RCP firmware"));
    }
  }

  /** One guess. It stands between the coordinator and the port, to tell silence from failure. */
  private final class Attempt implements ByteLink, Coordinator.Listener {
    private final Guess guess;
    private final ByteLink port;
    private final Coordinator coordinator;
    private final StringBuilder text = new StringBuilder();
    private Scheduler.Timer deadline = Scheduler.Timer.NONE;
    private boolean everOpen;
    private boolean open;
    private boolean dropped;
    private boolean over;

    Attempt(Guess guess, ByteLink port) {
      this.guess = guess;
      this.port = port;
      coordinator =
          guess.type() == RadioSettings.Type.XBEE
              ? new XBeeCoordinator(this, scheduler)
              : new SpinelCoordinator(this, scheduler, RcpNetwork.DEFAULT);
    }

    void start() {
      giveUpAfter(OPENING_TIME, new Finding.Nothing(name() + " did not open in time"));
      coordinator.start(this);
    }

    @Override
    public void onStatus(RadioStatus status) {
      if (status instanceof RadioStatus.Up up) {
        String abilities =
            coordinator instanceof XBeeCoordinator xbee
                ? FirmwareSupport.of(xbee.identity())
                : FirmwareSupport.RCP;
        end(new Finding.Ready(guess, up.description(), abilities));
      } else if (status instanceof RadioStatus.Down down && open) {
        boolean answered = guess.type() == RadioSettings.Type.SPINEL || text.indexOf("OK\r") >= 0;
        end(answered ? new Finding.Unfit(guess, down.cause()) : null);
      }
    }

    @Override
    public void onData(NodeId neighbour, @Nullable Integer rssiDbm, byte[] payload) {}

    @Override
    public void onDamaged(String cause) {}

    @Override
    public String name() {
      return port.name();
    }

    @Override
    public void open(ByteLink.Listener listener) {
      port.open(new Watcher(listener));
    }

    @Override
    public void write(byte[] bytes) {
      port.write(bytes);
    }

    @Override
    public void reopen() {}

    @Override
    public void close() {
      port.close();
    }

    private void giveUpAfter(Duration time, @Nullable Finding finding) {
      deadline.cancel();
      deadline = scheduler.schedule(time, () -> end(finding));
    }

    /** With no finding, the next guess follows. */
    private void end(@Nullable Finding finding) {
      if (over) {
        return;
      }
      over = true;
      deadline.cancel();
      scheduler.execute(
          () -> {
            coordinator.close();
            if (finding == null) {
              next();
            } else {
              result.accept(finding);
            }
          });
    }

    private final class Watcher implements ByteLink.Listener {
      private final ByteLink.Listener coordinatorsEnd;

      Watcher(ByteLink.Listener coordinatorsEnd) {
        this.coordinatorsEnd = coordinatorsEnd;
      }

      @Override
      public void onUp() {
        if (!everOpen) {
          Duration xbeeTime = guess.patient() ? XBEE_VERDICT_TIME : XBEE_REPLY_TIME;
          giveUpAfter(guess.type() == RadioSettings.Type.XBEE ? xbeeTime : RCP_REPLY_TIME, null);
        }
        everOpen = true;
        open = true;
        coordinatorsEnd.onUp();
      }

      @Override
      public void onBytes(byte[] bytes) {
        if (guess.type() == RadioSettings.Type.XBEE
            && text.isEmpty()
            && bytes.length > 0
            && bytes[0] == FRAME_START) {
          // Let a slow line finish the identification.
          giveUpAfter(XBEE_VERDICT_TIME, null);
        }
        heardBytes = true;
        text.append(new String(bytes, US_ASCII));
        coordinatorsEnd.onBytes(bytes);
      }

      @Override
      public void onDown(String cause) {
        if (!everOpen) {
          end(new Finding.Nothing(cause));
        } else if (!dropped) {
          dropped = true;
          giveUpAfter(OPENING_TIME, new Finding.Nothing(cause));
        }
        open = false;
        coordinatorsEnd.onDown(cause);
      }
    }
  }
}
