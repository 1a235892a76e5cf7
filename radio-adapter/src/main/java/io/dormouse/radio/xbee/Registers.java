package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.NodeId;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** The AT parameters of a virtual module: saved, in force, and queued until AC. */
final class Registers {
  private static final int OK = 0;
  private static final int UNKNOWN_COMMAND = 2;
  private static final int BAD_PARAMETER = 3;

  private final Map<String, Long> limits;
  private final Map<String, Long> saved = new HashMap<>();
  private final Map<String, Long> inForce = new HashMap<>();
  private final Map<String, Long> queued = new HashMap<>();

  /** The factory's values. */
  Registers(Generation generation, NodeId address) {
    boolean xbee3 = generation == Generation.XBEE3;
    limits =
        Map.of(
            "SM", 5L,
            "SP", generation.longestSleep().toMillis() / 10,
            "ST", xbee3 ? 3_600_000L : 0xFFFFL,
            "RN", xbee3 ? 5L : 3L,
            "RR", 6L,
            "PL", 4L,
            "CE", 1L,
            "EA", 0L);
    Stream.of("SM", "SP", "SO", "RN", "RR", "CE", "EA", "IR").forEach(name -> save(name, 0));
    save("HV", xbee3 ? 0x4247 : generation == Generation.S2C ? 0x2E46 : 0x1744);
    save("VR", xbee3 ? 0x200D : generation == Generation.S2C ? 0x2003 : 0x10EF);
    long serial = address.extended() ? address.address() : 0x0013A200_40000000L | address.address();
    save("SH", serial >>> 32);
    save("SL", serial & 0xFFFF_FFFFL);
    save("MY", address.extended() ? XBeeFrame.NO_ADDR16 : address.address());
    save("ST", xbee3 ? 2000 : 5000);
    save("PL", 4);
    save("IT", 1);
    save("CH", 12);
    save("ID", 0x3332);
  }

  long get(String name) {
    return inForce.getOrDefault(name, 0L);
  }

  /** Sets a value as an installer does, so that it outlasts a power cycle. */
  void save(String name, long value) {
    saved.put(name, value);
    inForce.put(name, value);
  }

  /** Sets a value that the module measures or counts. */
  void measure(String name, long value) {
    inForce.put(name, value);
  }

  void powerCycle() {
    queued.clear();
    inForce.putAll(saved);
  }

  /** Carries out a request, and gives its reply but for the address. */
  XBeeFrame run(XBeeFrame request, boolean apply, FrameType replyType) {
    AtCommand command = AtCommand.in(request);
    String name = command.name();
    byte[] value = new byte[0];
    int status = OK;
    if (name.equals("AC") || name.equals("WR")) {
      applyQueued();
      if (name.equals("WR")) {
        saved.putAll(inForce);
      }
    } else if (!inForce.containsKey(name)) {
      status = UNKNOWN_COMMAND;
    } else if (command.value().isEmpty()) {
      // As on a real module, a query shows a queued value although it is not yet in force.
      value = XBeeFrame.bytes(queued.getOrDefault(name, get(name)));
    } else if (Long.compareUnsigned(command.value().getAsLong(), limits.getOrDefault(name, 0L)) > 0
        || !limits.containsKey(name)) {
      status = BAD_PARAMETER;
    } else {
      queued.put(name, command.value().getAsLong());
    }
    if (apply) {
      applyQueued();
    }
    return reply(request, replyType, status, value);
  }

  static XBeeFrame reply(XBeeFrame request, FrameType type, int status, byte... value) {
    return XBeeFrame.of(type, value)
        .with(FrameField.FRAME_ID, request.get(FrameField.FRAME_ID))
        .with(FrameField.COMMAND, request.get(FrameField.COMMAND))
        .with(FrameField.STATUS, status);
  }

  private void applyQueued() {
    inForce.putAll(queued);
    queued.clear();
  }
}
