package io.dormouse.radio.capture;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.BadInputException;
import io.dormouse.radio.Air;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.internal.payload.PayloadReader;
import io.dormouse.radio.mac.DuplicateFilter;
import io.dormouse.radio.mac.MacFrame;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.VirtualXBee;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Plays captures back in virtual time, each frame at the instant when it was heard. The gateway
 * gets them from a virtual XBee, whatever radio recorded them, and what it sends goes nowhere.
 */
public final class Replay {
  /**
   * Time for the gateway to find its radio before the first frame, and to finish after the last.
   */
  private static final Duration MARGIN = Duration.ofSeconds(1);

  /** The rest of a longer gap is taken as a step of the clock, such as one from 1970 to today. */
  private static final Duration LONGEST_GAP = Duration.ofDays(2);

  private static final int LONGEST_PAYLOAD_BYTES = 127;

  private final List<Path> files;
  private final VirtualScheduler scheduler;
  private final VirtualXBee radio;
  private final DuplicateFilter duplicates = new DuplicateFilter();

  /**
   * How a replay went.
   *
   * @param frames all that the files hold
   * @param played those that a coordinator would have handed to the gateway
   * @param damage a line for each file that could not be read to its end
   */
  public record Summary(long frames, long played, List<String> damage) {}

  /**
   * Prepares to play files in the order given.
   *
   * @throws BadInputException if one is not a capture of 802.15.4 frames
   */
  public Replay(List<Path> files) {
    this.files = List.copyOf(files);
    Instant start = null;
    for (Path file : files) {
      try (PcapReader reader = PcapReader.open(file)) {
        CapturedFrame first = reader.next();
        start = start == null && first != null ? first.time() : start;
      } catch (IOException e) {
        throw unreadable(file, e);
      }
    }
    scheduler = new VirtualScheduler(start == null ? Instant.EPOCH : start.minus(MARGIN));
    radio = new VirtualXBee(scheduler, new NoAir());
  }

  /** The scheduler on which the gateway must run. */
  public VirtualScheduler scheduler() {
    return scheduler;
  }

  /** The line to the virtual XBee. */
  public ByteLink link() {
    return radio;
  }

  /** Plays all frames, once a coordinator has been started on the link. */
  public Summary play() {
    long frames = 0;
    long played = 0;
    List<String> damage = new ArrayList<>();
    for (Path file : files) {
      try (PcapReader reader = PcapReader.open(file)) {
        for (CapturedFrame frame = reader.next(); frame != null; frame = reader.next()) {
          advanceTo(frame.time());
          frames++;
          played += deliver(frame) ? 1 : 0;
        }
        reader.damage().ifPresent(damage::add);
      } catch (IOException e) {
        throw unreadable(file, e);
      }
    }
    scheduler.advance(MARGIN.plus(PayloadReader.LONGEST_WAIT));
    return new Summary(frames, played, damage);
  }

  private void advanceTo(Instant time) {
    Duration gap = Duration.between(scheduler.now(), time);
    scheduler.advance(Durations.max(Duration.ZERO, Durations.min(gap, LONGEST_GAP)));
    scheduler.stepWallClock(Duration.between(scheduler.now(), time));
  }

  private boolean deliver(CapturedFrame captured) {
    MacFrame frame;
    try {
      frame = MacFrame.decode(captured.frame());
    } catch (IllegalArgumentException notAFrame) {
      return false;
    }
    NodeId source = frame.source();
    if (source == null
        || !(frame.isPlainData() || frame.isPoll())
        || !isUplink(source, frame.destination())
        || frame.payload().length > LONGEST_PAYLOAD_BYTES
        || XBeeSniffer.isCommandReply(frame.payload())
        || duplicates.isRepeat(frame, scheduler.uptime())) {
      return false;
    }
    byte[] payload = frame.isPoll() ? new byte[0] : frame.payload();
    radio.emit(XBeeSniffer.received(source, captured.rssiDbm(), payload));
    return true;
  }

  /** The source alone cannot tell: an XBee from the factory shares the coordinator's address. */
  private static boolean isUplink(NodeId source, @Nullable NodeId destination) {
    return destination == null
        || destination.equals(NodeId.COORDINATOR)
        || destination.equals(NodeId.ofShort(MacFrame.BROADCAST))
        || (destination.extended() && !source.equals(NodeId.COORDINATOR));
  }

  private static BadInputException unreadable(Path file, IOException e) {
    String cause =
        e instanceof NoSuchFileException
            ? "there is no such file"
            : e instanceof AccessDeniedException ? "permission denied" : e.getMessage();
    return new BadInputException("cannot read " + file + ": " + cause);
  }

  private final class NoAir implements Air {
    @Override
    public void attach(Receiver receiver) {}

    @Override
    public void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
      scheduler.execute(() -> outcome.accept(Coordinator.Delivery.ACKNOWLEDGED));
    }
  }
}
