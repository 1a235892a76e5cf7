package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An XBee S1, S2C or XBee3 in either API mode. It changes nothing on the module by itself. */
public final class XBeeCoordinator implements Coordinator {
  private static final Duration LOCAL_TIMEOUT = Duration.ofSeconds(2);

  /** For a frame that is not held: its time on a slow line, its retries and the reply. */
  private static final Duration AIR_TIMEOUT = Duration.ofSeconds(5);

  private static final int HARDWARE_RESET = 0x00;
  private static final int WATCHDOG_RESET = 0x01;
  private static final int NETWORK_AWAKE = 0x0B;
  private static final int NETWORK_ASLEEP = 0x0C;
  private static final long BROADCAST = 0xFFFF;

  private final ByteLink link;
  private final Scheduler scheduler;
  private final PendingRequests requests;
  private final SendQueue sends;
  private Consumer<XBeeFrame> sampleListener = frame -> {};

  private Consumer<XBeeFrame> sensorListener = frame -> {};
  private Consumer<Announcement> announcementListener = announcement -> {};
  private Consumer<Boolean> sleepListener = awake -> {};
  private Runnable identifiedListener = () -> {};
  private @Nullable Session session;
  private Identity identity = Identity.UNKNOWN;

  public XBeeCoordinator(ByteLink link, Scheduler scheduler) {
    this.link = link;
    this.scheduler = scheduler;
    requests = new PendingRequests(scheduler, this::write);
    sends = new SendQueue(requests, this::airTimeout);
  }

  /** Whether a frame to this address could reach more than one node. */
  public static boolean isShared(NodeId node) {
    // Every module leaves the factory with the short address 0.
    return isBroadcast(node) || node.address() == 0;
  }

  /** Names who takes the frames that carry I/O samples. */
  public void onSamples(Consumer<XBeeFrame> listener) {
    sampleListener = listener;
  }

  /** Names who takes the frames that carry a {@link SensorRead}. */
  public void onSensorRead(Consumer<XBeeFrame> listener) {
    sensorListener = listener;
  }

  public void onAnnouncement(Consumer<Announcement> listener) {
    announcementListener = listener;
  }

  /** Names who is told when a DigiMesh network wakes (true) and falls asleep (false). */
  public void onSleepStatus(Consumer<Boolean> listener) {
    sleepListener = listener;
  }

  /** Names who is told when the module has been identified, at start and after each reset. */
  public void onIdentified(Runnable listener) {
    identifiedListener = listener;
  }

  /** What the module last said or accepted. It is empty while the module is down. */
  public Identity identity() {
    return identity;
  }

  @Override
  public void start(Listener listener) {
    session = new Session(listener);
    link.open(session);
  }

  @Override
  public void send(NodeId neighbour, byte[] payload, Consumer<Delivery> outcome) {
    if (!isUp() || payload.length > MAX_PAYLOAD_BYTES || isBroadcast(neighbour)) {
      scheduler.execute(() -> outcome.accept(Delivery.NOT_SENT));
      return;
    }
    FrameType type = neighbour.extended() ? FrameType.SEND_64 : FrameType.SEND_16;
    sends.add(XBeeFrame.of(type, payload).withNode(neighbour), outcome);
  }

  /** Runs a command on the local module. A new value applies at once. */
  public void local(AtCommand command, Consumer<AtReply> outcome) {
    ask(
        command.toFrame(FrameType.AT),
        LOCAL_TIMEOUT,
        reply -> {
          if (reply.status() == AtReply.Status.OK) {
            OptionalLong value = command.value().isPresent() ? command.value() : reply.value();
            value.ifPresent(known -> identity = identity.with(command.name(), known));
          }
          outcome.accept(reply);
        });
  }

  /** Runs a command on the local module, and applies nothing. A new value waits for AC. */
  public void localQueued(AtCommand command, Consumer<AtReply> outcome) {
    ask(
        command.toFrame(FrameType.AT_QUEUED),
        LOCAL_TIMEOUT,
        reply -> {
          if (Identity.MESH_TIMES.contains(command.name())) {
            reply.value().ifPresent(known -> identity = identity.with(command.name(), known));
          }
          outcome.accept(reply);
        });
  }

  /** Runs a command on one node. A new value waits there for AC. */
  public void remote(NodeId node, AtCommand command, Consumer<AtReply> outcome) {
    ask(addressed(node, command), airTimeout(), outcome);
  }

  /**
   * Has a DigiMesh module, which may be the local one, list its neighbours with FN.
   *
   * @param each is given the value of each reply that comes within {@code time}
   */
  public void findNeighbours(NodeId module, Duration time, Consumer<byte[]> each, Runnable done) {
    AtCommand command = AtCommand.of("FN");
    boolean local = module.equals(identity.address());
    XBeeFrame request = local ? command.toFrame(FrameType.AT_QUEUED) : addressed(module, command);
    if (local && session != null) {
      session.liveness.excuse(identity.discoveryTime());
    }
    if (!isUp()) {
      scheduler.execute(done);
      return;
    }
    requests.collect(
        request,
        time,
        reply -> {
          if (AtReply.of(reply).status() == AtReply.Status.OK) {
            each.accept(reply.data());
          }
        },
        done);
  }

  private static XBeeFrame addressed(NodeId node, AtCommand command) {
    if (isShared(node)) {
      throw new IllegalArgumentException("a command to " + node + " could reach many nodes");
    }
    return command.toFrame(FrameType.REMOTE_AT).withNode(node);
  }

  @Override
  public void close() {
    if (session != null) {
      session.end();
      session = null;
    }
    link.close();
  }

  private void ask(XBeeFrame request, Duration timeout, Consumer<AtReply> outcome) {
    if (isUp()) {
      requests.send(
          request,
          timeout,
          reply -> outcome.accept(reply.map(AtReply::of).orElse(AtReply.UNANSWERED)));
    } else {
      scheduler.execute(() -> outcome.accept(AtReply.UNANSWERED));
    }
  }

  /** Whether the module is there to take frames. */
  public boolean isUp() {
    return session != null && session.usable;
  }

  private void write(XBeeFrame request) {

    ApiMode mode = Optional.ofNullable(session).flatMap(Session::mode).orElse(ApiMode.PLAIN);
    link.write(mode.encode(request));
  }

  private Duration airTimeout() {
    return AIR_TIMEOUT.plus(identity.holdTime());
  }

  private static boolean isBroadcast(NodeId node) {
    return node.address() == BROADCAST
        || (!node.extended() && node.address() == XBeeFrame.NO_ADDR16);
  }

  /** All that happens between start and close. */
  private final class Session
      implements ByteLink.Listener, FrameDecoder.Listener, LivenessCheck.Listener {
    private final Listener listener;
    private final LivenessCheck liveness =
        new LivenessCheck(link, scheduler, () -> identity.longestSleep(), this);
    private FrameReader reader = new FrameReader(scheduler, null, this);
    private Optional<ApiMode> declaredMode = Optional.empty();
    private @Nullable RadioStatus status;
    private boolean usable;

    /** Questions to ask once more at the next frame, as a module in a mesh may have been asleep. */
    private List<String> sleptThrough = List.of();

    Session(Listener listener) {
      this.listener = listener;
    }

    Optional<ApiMode> mode() {
      return declaredMode.or(reader::mode);
    }

    @Override
    public void onUp() {
      end();
      reader = new FrameReader(scheduler, null, this);
      liveness.start();
    }

    @Override
    public void onBytes(byte[] bytes) {
      liveness.onBytes(bytes);
      reader.accept(bytes);
    }

    @Override
    public void onDown(String cause) {
      end();
      report(new RadioStatus.Down(cause));
    }

    @Override
    public void onFrame(XBeeFrame frame) {
      liveness.onFrame(frame);
      if (!sleptThrough.isEmpty()) {
        List<String> open = sleptThrough;
        sleptThrough = List.of();
        identify(open, stillOpen -> {});
      }
      FrameType type = frame.type();
      Optional<Indicator> indicator = Indicator.in(frame);
      if (indicator.isPresent()) {
        onIndicator(indicator.get(), Indicator.content(frame));
      } else if (type.carriesSamples()) {
        sampleListener.accept(frame);
      } else if (Announcement.isNetworkManagement(frame)) {
        Announcement.inNetworkManagement(frame).ifPresent(announcementListener);
      } else if (type.carriesPayload()) {
        listener.onData(frame.node(), frame.rssiDbm(), frame.data());
      } else if (type.has(FrameField.FRAME_ID)) {
        requests.onReply(frame);
      } else if (type == FrameType.MODEM_STATUS) {
        long event = frame.get(FrameField.STATUS);
        if (event == HARDWARE_RESET || event == WATCHDOG_RESET) {
          onReset();
        } else if (event == NETWORK_AWAKE || event == NETWORK_ASLEEP) {
          sleepListener.accept(event == NETWORK_AWAKE);
        }
      }
    }

    @Override
    public void onDamaged(String cause) {
      listener.onDamaged(cause);
    }

    @Override
    public void onAnswer(Optional<ApiMode> mode) {
      declaredMode = mode;
      usable = true;
      identify(Identity.QUESTIONS, this::identifyAgain);
    }

    @Override
    public void onFramesOnly() {
      usable = true;
      reportUp();
    }

    @Override
    public void onLost(String cause) {
      forgetModule();
      report(new RadioStatus.Down(cause));
    }

    void end() {
      reader.finish();
      liveness.stop();
      forgetModule();
    }

    /** Reports the module as up once all are over, and hands on those that went unanswered. */
    private void identify(List<String> questions, Consumer<List<String>> then) {
      Set<String> open = new HashSet<>(questions);
      List<String> unanswered = new ArrayList<>();
      for (String name : questions) {
        local(
            AtCommand.of(name),
            reply -> {
              open.remove(name);
              if (reply.status() == AtReply.Status.UNANSWERED) {
                unanswered.add(name);
              }
              if (open.isEmpty() && usable) {
                reportUp();
                then.accept(unanswered);
              }
            });
      }
    }

    /** One answer lost to noise would otherwise narrow what sleepers can be sent until a reset. */
    private void identifyAgain(List<String> unanswered) {
      identify(unanswered, stillUnanswered -> sleptThrough = stillUnanswered);
    }

    private void onIndicator(Indicator indicator, XBeeFrame content) {
      switch (indicator) {
        case SAMPLES -> sampleListener.accept(content);
        case SENSOR_READ -> sensorListener.accept(content);
        case IDENTIFICATION -> announcementListener.accept(Announcement.of(content));
      }
    }

    private void onReset() {
      forgetModule();
      if (status instanceof RadioStatus.Up) {
        report(new RadioStatus.Down(link.name() + ": the XBee has reset; check its power supply"));
      }
      liveness.start();
    }

    private void forgetModule() {
      usable = false;
      sleptThrough = List.of();
      identity = Identity.UNKNOWN;
      declaredMode = Optional.empty();
      sends.abandon();
      requests.abandon();
    }

    private void reportUp() {
      report(new RadioStatus.Up(identity.address(), identity.describe(mode())));
      identifiedListener.run();
    }

    private void report(RadioStatus next) {
      if (!next.equals(status)) {
        status = next;
        listener.onStatus(next);
      }
    }
  }
}
