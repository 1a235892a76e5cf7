package io.dormouse.radio.spinel;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Air;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator.Delivery;
import io.dormouse.radio.contract.FaultyCable;
import io.dormouse.radio.mac.MacFrame;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An RCP at the far end of a line, with the habits of OpenThread's simulated firmware. */
public final class VirtualRcp implements ByteLink.Listener {
  private static final int NO_ADDRESS = 16_394;
  private static final Set<Integer> NEED_THE_PHY =
      Set.of(
          Property.PHY_CHAN.code(),
          Property.MAC_15_4_PANID.code(),
          Property.MAC_15_4_SADDR.code(),
          Property.MAC_15_4_LADDR.code(),
          Property.STREAM_RAW.code());

  private final ByteLink line;
  private final Air air;
  private final SpinelReader reader = new SpinelReader(this::onRequest, text -> {}, cause -> {});
  private final Map<Integer, byte[]> identity = new HashMap<>();
  private final Map<Integer, byte[]> settings = new HashMap<>();
  private final List<NodeId> sourceMatches = new ArrayList<>();
  private @Nullable SpinelFrame transmitting;
  private int sequence;

  int tableCapacity = 32;
  int resets;
  int replacedTransmissions;
  boolean transmitterStuck;
  Runnable onResetCommand = this::powerCycle;

  public VirtualRcp(ByteLink line, Air air) {
    this.line = line;
    this.air = air;
    identify(Property.PROTOCOL_VERSION, new ValueWriter().packed(4).packed(3));
    identify(Property.NCP_VERSION, new ValueWriter().bytes("OPENTHREAD/virtual\0".getBytes(UTF_8)));
    identify(Property.CAPS, new ValueWriter().packed(34).packed(513).packed(64));
    identify(Property.RCP_API_VERSION, new ValueWriter().packed(11));
    identify(Property.RADIO_CAPS, new ValueWriter().packed(0x7F));
    identify(Property.HWADDR, new ValueWriter().address(NodeId.parse("18b4300000000001")));
    forgetSettings();
    air.attach(this::onAir);
    line.open(this);
  }

  public void powerCycle() {
    forgetSettings();
    resets++;
    answer(0, Property.LAST_STATUS, new ValueWriter().packed(SpinelStatus.POWER_ON));
  }

  public void claimApi(int version) {
    identify(Property.RCP_API_VERSION, new ValueWriter().packed(version));
  }

  /** As firmware does that restarts the whole chip. */
  public void leaveUsbOnReset(FaultyCable cable, Scheduler scheduler) {
    onResetCommand =
        () -> {
          cable.unplug();
          powerCycle();
          scheduler.schedule(Duration.ofSeconds(2), cable::plugIn);
        };
  }

  void forgetSettings() {
    settings.clear();
    settings.put(Property.PHY_ENABLED.code(), new byte[] {0});
    settings.put(Property.MAC_15_4_PANID.code(), new byte[] {-1, -1});
    sourceMatches.clear();
    transmitting = null;
    transmitterStuck = false;
  }

  void identify(Property property, ValueWriter value) {
    identity.put(property.code(), value.toBytes());
  }

  ValueReader setting(Property property) {
    return new ValueReader(settings.getOrDefault(property.code(), new byte[8]));
  }

  /** Whether the acknowledgement of this node's poll would tell it to stay awake. */
  boolean signalsPendingTo(NodeId node) {
    return !isOn(Property.MAC_SRC_MATCH_ENABLED) || sourceMatches.contains(node);
  }

  void hear(byte[] frame, int rssiDbm) {
    if (isOn(Property.MAC_RAW_STREAM_ENABLED)) {
      answer(0, Property.STREAM_RAW, reception(new ValueWriter(), frame, rssiDbm, 0));
    }
  }

  static ValueWriter reception(ValueWriter out, byte[] frame, int rssiDbm, int error) {
    return out.block(frame.length == 0 ? frame : Arrays.copyOf(frame, frame.length + 2))
        .u8(rssiDbm)
        .u8(-128)
        .u16(0)
        .block(new ValueWriter().u8(12).u8(0).u32(0).u32(0).toBytes())
        .block(new ValueWriter().packed(error).toBytes())
        .block(new byte[5]);
  }

  @Override
  public void onUp() {}

  @Override
  public void onBytes(byte[] bytes) {
    reader.read(bytes);
  }

  @Override
  public void onDown(String cause) {}

  private void onAir(NodeId node, int rssiDbm, byte[] payload) {
    boolean poll = payload.length == 0;
    MacFrame frame =
        new MacFrame(
            poll ? MacFrame.Type.COMMAND : MacFrame.Type.DATA,
            true,
            false,
            sequence++,
            setting(Property.MAC_15_4_PANID).u16(),
            NodeId.COORDINATOR,
            node,
            poll ? new byte[] {4} : payload);
    hear(frame.encode(), rssiDbm);
  }

  private void onRequest(SpinelFrame request) {
    switch (request.command()) {
      case SpinelFrame.RESET -> onResetCommand.run();
      case SpinelFrame.GET -> get(request);
      case SpinelFrame.SET -> set(request);
      case SpinelFrame.INSERT, SpinelFrame.REMOVE -> changeTable(request);
      default -> status(request, SpinelStatus.PARSE_ERROR);
    }
  }

  private void get(SpinelFrame request) {
    byte[] value = identity.getOrDefault(request.property(), settings.get(request.property()));
    if (value == null) {
      status(request, SpinelStatus.UNKNOWN_PROPERTY);
    } else {
      reply(request, SpinelFrame.IS, value);
    }
  }

  private void set(SpinelFrame request) {
    if (Property.of(request.property()).isEmpty()) {
      status(request, SpinelStatus.UNKNOWN_PROPERTY);
    } else if (NEED_THE_PHY.contains(request.property()) && !isOn(Property.PHY_ENABLED)) {
      status(request, SpinelStatus.INVALID_STATE);
    } else if (request.property() == Property.STREAM_RAW.code()) {
      transmit(request);
    } else if (request.value().length == 0) {
      sourceMatches.removeIf(node -> node.extended() == isExtendedList(request));
      status(request, SpinelStatus.OK);
    } else {
      settings.put(request.property(), request.value());
      reply(request, SpinelFrame.IS, request.value());
    }
  }

  private void changeTable(SpinelFrame request) {
    ValueReader in = request.read();
    NodeId node = isExtendedList(request) ? in.eui64() : NodeId.ofShort(in.u16());
    boolean insert = request.command() == SpinelFrame.INSERT;
    if (insert && sourceMatches.size() < tableCapacity) {
      sourceMatches.add(node);
      reply(request, SpinelFrame.INSERTED, request.value());
    } else if (!insert && sourceMatches.remove(node)) {
      reply(request, SpinelFrame.REMOVED, request.value());
    } else {
      status(request, insert ? SpinelStatus.NO_MEMORY : NO_ADDRESS);
    }
  }

  private void transmit(SpinelFrame request) {
    replacedTransmissions += transmitting == null ? 0 : 1;
    transmitting = request;
    MacFrame frame = MacFrame.decode(RawStream.frame(request.read()));
    if (!transmitterStuck) {
      air.transmit(frame.destination(), frame.payload(), fate -> finish(request, fate));
    }
  }

  private void finish(SpinelFrame request, Delivery fate) {
    if (request != transmitting) {
      return;
    }
    transmitting = null;
    int status =
        switch (fate) {
          case ACKNOWLEDGED -> SpinelStatus.OK;
          case CHANNEL_BUSY -> SpinelStatus.CHANNEL_BUSY;
          default -> SpinelStatus.NO_ACK;
        };
    ValueWriter result = new ValueWriter().packed(status).u8(0).u8(0);
    if (status == SpinelStatus.OK) {
      reception(result, new byte[] {2, 0x10, 0}, -20, 0);
    }
    answer(request.transaction(), Property.LAST_STATUS, result);
  }

  private static boolean isExtendedList(SpinelFrame request) {
    return request.property() == Property.MAC_SRC_MATCH_EXTENDED_ADDRESSES.code();
  }

  private boolean isOn(Property property) {
    return setting(property).u8() != 0;
  }

  private void status(SpinelFrame request, int status) {
    answer(request.transaction(), Property.LAST_STATUS, new ValueWriter().packed(status));
  }

  private void reply(SpinelFrame request, int command, byte[] value) {
    line.write(new SpinelFrame(request.transaction(), command, request.property(), value).toHdlc());
  }

  private void answer(int transaction, Property property, ValueWriter value) {
    line.write(SpinelFrame.of(SpinelFrame.IS, property, value).inTransaction(transaction).toHdlc());
  }
}
