package io.dormouse.radio.xbee;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Explains the bytes of a serial line to or from an XBee. */
public final class XBeeDump {
  private static final int FIRST_TYPE_FROM_MODULE = 0x80;

  private XBeeDump() {}

  /**
   * The fields of each frame, ready to be written as JSON. Bytes that are no valid frame give just
   * an {@code error}.
   *
   * @param mode null to accept either
   */
  public static List<Map<String, Object>> describe(byte[] serialBytes, @Nullable ApiMode mode) {
    List<Map<String, Object>> frames = new ArrayList<>();
    FrameDecoder decoder =
        new FrameDecoder(
            mode,
            new FrameDecoder.Listener() {
              @Override
              public void onFrame(XBeeFrame frame) {
                try {
                  frames.add(fields(frame));
                } catch (IllegalArgumentException malformed) {
                  onDamaged(
                      (frame.type() == FrameType.UNKNOWN ? Indicator.content(frame) : frame).node()
                          + ": "
                          + malformed.getMessage());
                }
              }

              @Override
              public void onDamaged(String cause) {
                frames.add(Map.of("error", cause));
              }
            });
    decoder.accept(serialBytes);
    decoder.finish();
    return frames;
  }

  private static Map<String, Object> fields(XBeeFrame frame) {
    FrameType type = frame.type();
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("type", key(type));
    fields.put("frame_type", "0x%02x".formatted(frame.typeCode()));
    if (type.has(FrameField.ADDR64) || type.has(FrameField.ADDR16)) {
      boolean received =
          frame.typeCode() >= FIRST_TYPE_FROM_MODULE && type != FrameType.EXTENDED_SEND_STATUS;
      fields.put(received ? "source" : "destination", frame.node().toString());
    }
    for (FrameField field : type.fields()) {
      switch (field) {
        case RSSI -> fields.put("rssi_dbm", (int) -frame.get(field));
        case COMMAND -> fields.put(key(field), frame.command());
        default ->
            fields.put(key(field), HexFormat.of().toHexDigits(frame.get(field), 2 * field.bytes()));
      }
    }
    byte[] data = frame.data();
    if (type.carriesSamples()) {
      fields.put("samples", sets(IoSamples.of(frame)));
    } else if (type.has(FrameField.COMMAND)) {
      fields.put("value", HexFormat.of().formatHex(data));
    } else if (data.length > 0 || type.has(FrameField.OPTIONS)) {
      fields.put("data", HexFormat.of().formatHex(data));
    }
    Indicator.in(frame).ifPresent(indicator -> add(indicator, Indicator.content(frame), fields));
    return fields;
  }

  private static void add(Indicator indicator, XBeeFrame content, Map<String, Object> fields) {
    fields.replace("type", key(FrameType.UNKNOWN), key(indicator));
    fields.put("source", content.node().toString());
    switch (indicator) {
      case SAMPLES -> fields.put("samples", sets(IoSamples.of(content)));
      case SENSOR_READ -> fields.put("samples", List.of(SensorRead.of(content)));
      case IDENTIFICATION -> fields.put("identifier", Announcement.of(content).identifier());
    }
  }

  private static List<Map<String, Integer>> sets(IoSamples samples) {
    List<Map<String, Integer>> sets = new ArrayList<>();
    for (int set = 0; set < samples.sets(); set++) {
      Map<String, Integer> values = new LinkedHashMap<>();
      for (int channel : samples.channels()) {
        values.put(IoSamples.CHANNELS.get(channel), samples.value(set, channel));
      }
      sets.add(values);
    }
    return sets;
  }

  private static String key(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
