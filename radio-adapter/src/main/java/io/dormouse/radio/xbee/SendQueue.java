package io.dormouse.radio.xbee;

import io.dormouse.radio.Coordinator.Delivery;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Hands data frames to the module a few at a time, since its buffers are small. */
final class SendQueue {
  private static final int IN_FLIGHT = 4;
  private static final int WAITING = 1024;

  private final PendingRequests requests;
  private final Supplier<Duration> timeout;
  private final Deque<Send> waiting = new ArrayDeque<>();
  private int inFlight;

  SendQueue(PendingRequests requests, Supplier<Duration> timeout) {
    this.requests = requests;
    this.timeout = timeout;
  }

  void add(XBeeFrame frame, Consumer<Delivery> outcome) {
    if (waiting.size() == WAITING) {
      outcome.accept(Delivery.NOT_SENT);
      return;
    }
    waiting.add(new Send(frame, outcome));
    sendNext();
  }

  /** Gives up the frames that the module has not been handed. */
  void abandon() {
    while (!waiting.isEmpty()) {
      waiting.remove().outcome().accept(Delivery.NOT_SENT);
    }
  }

  private void sendNext() {
    if (inFlight == IN_FLIGHT || waiting.isEmpty()) {
      return;
    }
    Send send = waiting.remove();
    inFlight++;
    requests.send(
        send.frame(),
        timeout.get(),
        status -> {
          inFlight--;
          sendNext();
          send.outcome().accept(status.map(SendQueue::delivery).orElse(Delivery.TIMED_OUT));
        });
  }

  private static Delivery delivery(XBeeFrame status) {
    return switch ((int) status.get(FrameField.STATUS)) {
      case 0x00 -> Delivery.ACKNOWLEDGED;
      case 0x01, 0x21 -> Delivery.NO_ACK;
      case 0x02 -> Delivery.CHANNEL_BUSY;
      case 0x03, 0x75 -> Delivery.TIMED_OUT;
      default -> Delivery.NOT_SENT;
    };
  }

  private record Send(XBeeFrame frame, Consumer<Delivery> outcome) {}
}
