package io.dormouse.radio.spinel;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.mac.DuplicateFilter;
import io.dormouse.radio.mac.MacFrame;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.time.Scheduler.Timer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An OpenThread RCP dongle as the coordinator, at short address 0000. The dongle acknowledges,
 * backs off and retries; MAC headers and duplicates are left to this class.
 */
public final class SpinelCoordinator implements Coordinator {
  private static final Duration CHECK_PERIOD = Duration.ofSeconds(1);
  private static final int QUEUE_CAPACITY = 256;

  /** This short address means "none", and the one above it "everyone". */
  private static final int NO_SHORT_ADDRESS = 0xFFFE;

  private final ByteLink link;
  private final Scheduler scheduler;
  private final RcpNetwork network;
  private final RcpSession session;
  private final Deque<Outgoing> queue = new ArrayDeque<>();
  private final PendingTable sleepers = new PendingTable();
  private final DuplicateFilter duplicates = new DuplicateFilter();
  private @Nullable Listener listener;
  private @Nullable Outgoing onAir;
  private Timer checks = Timer.NONE;
  private boolean checkDue;
  private int sequence;

  private record Outgoing(MacFrame frame, Consumer<Delivery> outcome) {}

  public SpinelCoordinator(ByteLink link, Scheduler scheduler, RcpNetwork network) {
    this.link = link;
    this.scheduler = scheduler;
    this.network = network;
    session = new RcpSession(link, scheduler, network, new Events());
    // A node may still remember the last number of the previous run, and drop a frame that has it.
    sequence = (int) scheduler.now().toEpochMilli();
  }

  @Override
  public void start(Listener listener) {
    this.listener = listener;
    checks =
        scheduler.every(
            CHECK_PERIOD,
            () -> {
              checkDue = true;
              proceed();
            });
    link.open(session);
  }

  @Override
  public void send(NodeId neighbour, byte[] payload, Consumer<Delivery> outcome) {
    if (!session.isUp()
        || queue.size() >= QUEUE_CAPACITY
        || payload.length > MAX_PAYLOAD_BYTES
        || (!neighbour.extended() && neighbour.address() >= NO_SHORT_ADDRESS)) {
      scheduler.execute(() -> outcome.accept(Delivery.NOT_SENT));
      return;
    }
    sequence = (sequence + 1) & 0xFF;
    MacFrame frame =
        MacFrame.data(sequence, network.panId(), neighbour, NodeId.COORDINATOR, payload.clone());
    queue.add(new Outgoing(frame, outcome));
    proceed();
  }

  @Override
  public void setFramePending(NodeId neighbour, boolean pending) {
    sleepers.set(neighbour, pending);
    proceed();
  }

  @Override
  public void close() {
    checks.cancel();
    session.close();
    giveUpFrames();
  }

  private void proceed() {
    RequestQueue requests = session.requests();
    if (!session.isUp() || !requests.isIdle() || sleepers.reconcile(requests, this::proceed)) {
      return;
    }
    Outgoing next = checkDue ? null : queue.poll();
    if (next != null) {
      onAir = next;
      requests.ask(
          RawStream.transmit(next.frame().encode(), network.channel()),
          reply -> onTransmitted(next, reply.status()));
    } else if (checkDue) {
      checkDue = false;
      session.check(this::proceed);
    }
  }

  private void onTransmitted(Outgoing sent, int status) {
    onAir = null;
    proceed();
    Delivery delivery =
        switch (status) {
          case SpinelStatus.OK -> Delivery.ACKNOWLEDGED;
          case SpinelStatus.NO_ACK -> Delivery.NO_ACK;
          case SpinelStatus.CHANNEL_BUSY -> Delivery.CHANNEL_BUSY;
          default -> Delivery.NOT_SENT;
        };
    sent.outcome().accept(delivery);
  }

  private void giveUpFrames() {
    Outgoing unknown = onAir;
    List<Outgoing> unsent = List.copyOf(queue);
    onAir = null;
    queue.clear();
    if (unknown != null) {
      unknown.outcome().accept(Delivery.TIMED_OUT);
    }
    unsent.forEach(frame -> frame.outcome().accept(Delivery.NOT_SENT));
  }

  private final class Events implements RcpSession.Listener {
    @Override
    public void onStatus(RadioStatus status) {
      sleepers.cleared();
      giveUpFrames();
      requireNonNull(listener).onStatus(status);
      proceed();
    }

    @Override
    public void onReception(MacFrame frame, @Nullable Integer rssiDbm) {
      NodeId source = frame.source();
      if (source != null
          && (frame.isPlainData() || frame.isPoll())
          && !duplicates.isRepeat(frame, scheduler.uptime())) {
        byte[] payload = frame.isPoll() ? new byte[0] : frame.payload().clone();
        requireNonNull(listener).onData(source, rssiDbm, payload);
      }
    }

    @Override
    public void onDamaged(String cause) {
      requireNonNull(listener).onDamaged(cause);
    }
  }
}
