package io.dormouse.radio.spinel;

import io.dormouse.radio.mac.MacFrame;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Explains the bytes of a serial line to or from an RCP. */
public final class SpinelDump {
  private SpinelDump() {}

  /**
   * The fields of each frame, ready to be written as JSON. Bytes that are no frame give an {@code
   * error}.
   */
  public static List<Map<String, Object>> describe(byte[] serialBytes) {
    List<Map<String, Object>> frames = new ArrayList<>();
    SpinelReader reader =
        new SpinelReader(
            frame -> frames.add(fields(frame)),
            text -> frames.add(Map.of("error", "text between frames: " + text)),
            cause -> frames.add(Map.of("error", cause)));
    reader.read(serialBytes);
    reader.end();
    return frames;
  }

  private static Map<String, Object> fields(SpinelFrame frame) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("tid", frame.transaction());
    fields.put("command", commandName(frame.command()));
    if (frame.namesProperty()) {
      fields.put("property", Property.nameOf(frame.property()));
    }
    if (frame.is(SpinelFrame.IS, Property.STREAM_RAW)) {
      putReception(fields, RawStream.reception(frame.read()));
    } else if (frame.is(SpinelFrame.SET, Property.STREAM_RAW)) {
      ValueReader in = frame.read();
      putMacFrame(fields, MacFrame.decode(RawStream.frame(in)));
      fields.put("channel", in.u8());
    } else if (frame.is(SpinelFrame.IS, Property.LAST_STATUS)) {
      putStatus(fields, frame.read());
    } else if (frame.value().length > 0) {
      fields.put("value", value(frame));
    }
    return fields;
  }

  private static void putReception(Map<String, Object> fields, RawStream.Reception heard) {
    if (heard.error() == 0) {
      putMacFrame(fields, MacFrame.decode(heard.frame()));
    } else {
      fields.put("receive_error", heard.error());
    }
    if (heard.rssiDbm() != null) {
      fields.put("rssi_dbm", heard.rssiDbm());
    }
    fields.put("channel", heard.channel());
    fields.put("lqi", heard.lqi());
  }

  private static void putMacFrame(Map<String, Object> fields, MacFrame frame) {
    fields.put("frame", frame.isPoll() ? "poll" : frame.type().name().toLowerCase(Locale.ROOT));
    fields.put("sequence", frame.sequence());
    fields.put("pan", "%04x".formatted(frame.panId()));
    if (frame.source() != null) {
      fields.put("source", frame.source().toString());
    }
    if (frame.destination() != null) {
      fields.put("destination", frame.destination().toString());
    }
    fields.put(frame.opaque() ? "opaque" : "data", HexFormat.of().formatHex(frame.payload()));
  }

  private static void putStatus(Map<String, Object> fields, ValueReader in) {
    int status = in.packed();
    fields.put("status", status);
    fields.put("meaning", SpinelStatus.describe(status));
    if (in.hasMore()) {
      fields.put("frame_pending", in.u8() != 0);
    }
  }

  private static Object value(SpinelFrame frame) {
    ValueReader in = frame.read();
    Property property = Property.of(frame.property()).orElse(null);
    if (property == null || !frame.namesProperty()) {
      return HexFormat.of().formatHex(in.rest());
    }
    return switch (property) {
      case PROTOCOL_VERSION, CAPS -> in.packedList();
      case LAST_STATUS, RCP_API_VERSION, RADIO_CAPS -> in.packed();
      case NCP_VERSION, STREAM_DEBUG -> in.text();
      case PHY_ENABLED, PHY_CHAN, MAC_RAW_STREAM_ENABLED, MAC_SRC_MATCH_ENABLED -> in.u8();
      case PHY_TX_POWER -> in.i8();
      case MAC_15_4_SADDR, MAC_15_4_PANID, MAC_SRC_MATCH_SHORT_ADDRESSES ->
          "%04x".formatted(in.u16());
      case HWADDR, MAC_15_4_LADDR, MAC_SRC_MATCH_EXTENDED_ADDRESSES -> in.eui64().toString();
      case STREAM_RAW -> HexFormat.of().formatHex(in.rest());
    };
  }

  private static String commandName(int command) {
    return switch (command) {
      case SpinelFrame.RESET -> "reset";
      case SpinelFrame.GET -> "get";
      case SpinelFrame.SET -> "set";
      case SpinelFrame.INSERT -> "insert";
      case SpinelFrame.REMOVE -> "remove";
      case SpinelFrame.IS -> "is";
      case SpinelFrame.INSERTED -> "inserted";
      case SpinelFrame.REMOVED -> "removed";
      default -> "command " + command;
    };
  }
}
