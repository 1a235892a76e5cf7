package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Air;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator.Delivery;
import io.dormouse.radio.time.Scheduler;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A coordinator module with the short address 0, as its host sees it: bytes on a serial line. They
 * take no time. All calls belong on the scheduler's thread.
 */
public final class VirtualXBee implements ByteLink {

  private final Scheduler scheduler;
  private final Air air;
  private final ApiMode mode;
  private final Registers registers;
  private final RemoteCommands remotes;
  private final FrameReader reader;
  private @Nullable Listener host;
  private boolean plugged = true;
  private boolean hung;
  private int boots;

  /** An XBee3 in API mode 2. */
  public VirtualXBee(Scheduler scheduler, Air air) {
    this(scheduler, air, Generation.XBEE3, ApiMode.ESCAPED);
  }

  public VirtualXBee(Scheduler scheduler, Air air, Generation generation, ApiMode mode) {
    this.scheduler = scheduler;
    this.air = air;
    this.mode = mode;
    registers = new Registers(generation, NodeId.COORDINATOR);
    registers.save("AP", mode.number());
    registers.save("CE", 1);
    remotes = new RemoteCommands(scheduler, generation, registers, this::reply);
    reader = new FrameReader(scheduler, mode, new Commands());
  }

  @Override
  public String name() {
    return "virtual XBee";
  }

  @Override
  public void open(Listener listener) {
    host = listener;
    air.attach(this::receive);
    reopen();
  }

  @Override
  public void write(byte[] bytes) {
    if (plugged && !hung) {
      reader.accept(bytes);
    }
  }

  @Override
  public void reopen() {
    hung = false;
    tell(plugged ? Listener::onUp : listener -> listener.onDown(name() + " is unplugged"));
  }

  @Override
  public void close() {
    host = null;
  }

  /** Sets and saves a parameter, as an installer does. CE is 1 to begin with. */
  public VirtualXBee commission(String name, long value) {
    registers.save(name, value);
    return this;
  }

  public long parameter(String name) {
    return registers.get(name);
  }

  /** Puts a stock node in range. It starts when it is first powered. */
  public VirtualStockNode addNode(NodeId id, Generation generation, RandomGenerator random) {
    VirtualStockNode node =
        new VirtualStockNode(id, generation, scheduler, random, this::emit, remotes::onPoll);
    remotes.add(id, node);
    return node;
  }

  /** Restarts the module, which forgets all that was not saved and says so. */
  public void reset() {
    boots++;
    hung = false;
    registers.powerCycle();
    remotes.forget();
    emit(XBeeFrame.of(FrameType.MODEM_STATUS));
  }

  /** Makes the module deaf and mute until it is reset or its port is reopened. */
  public void hang() {
    hung = true;
  }

  public void unplug() {
    plugged = false;
    reopen();
  }

  public void plugIn() {
    plugged = true;
    reopen();
    reset();
  }

  private void receive(NodeId neighbour, int rssiDbm, byte[] payload) {
    FrameType type = neighbour.extended() ? FrameType.RECEIVE_64 : FrameType.RECEIVE_16;
    emit(
        XBeeFrame.of(type, payload)
            .withNode(neighbour)
            .with(FrameField.RSSI, Math.max(0, Math.min(0xFF, -rssiDbm))));
  }

  private void transmit(XBeeFrame request) {
    int boot = boots;
    air.transmit(
        request.node(),
        request.data(),
        delivery -> {
          if (boot == boots) {
            reply(
                XBeeFrame.of(FrameType.SEND_STATUS)
                    .with(FrameField.FRAME_ID, request.get(FrameField.FRAME_ID))
                    .with(FrameField.STATUS, statusCode(delivery)));
          }
        });
  }

  private void reply(XBeeFrame reply) {
    if (reply.get(FrameField.FRAME_ID) != 0) {
      emit(reply);
    }
  }

  /** Hands the host any frame, such as recorded samples. */
  public void emit(XBeeFrame frame) {
    if (plugged && !hung) {
      byte[] bytes = mode.encode(frame);
      tell(listener -> listener.onBytes(bytes));
    }
  }

  private void tell(Consumer<Listener> event) {
    scheduler.execute(
        () -> {
          if (host != null) {
            event.accept(host);
          }
        });
  }

  private static int statusCode(Delivery delivery) {
    return switch (delivery) {
      case ACKNOWLEDGED -> 0x00;
      case NO_ACK -> 0x01;
      case CHANNEL_BUSY -> 0x02;
      case TIMED_OUT -> 0x03;
      case NOT_SENT -> 0x32;
    };
  }

  /** What the host asks of the module. */
  private final class Commands implements FrameDecoder.Listener {
    @Override
    public void onFrame(XBeeFrame request) {
      switch (request.type()) {
        case SEND_16, SEND_64 -> transmit(request);
        case AT, AT_QUEUED ->
            reply(registers.run(request, request.type() == FrameType.AT, FrameType.AT_REPLY));
        case REMOTE_AT -> remotes.send(request);
        default -> {}
      }
    }

    @Override
    public void onDamaged(String cause) {}
  }
}
