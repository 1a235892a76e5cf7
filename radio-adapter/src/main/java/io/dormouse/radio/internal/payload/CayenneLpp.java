package io.dormouse.radio.internal.payload;

import static io.dormouse.config.settings.PayloadField.Type.I16BE;
import static io.dormouse.config.settings.PayloadField.Type.I24BE;
import static io.dormouse.config.settings.PayloadField.Type.U16BE;
import static io.dormouse.config.settings.PayloadField.Type.U32BE;
import static io.dormouse.config.settings.PayloadField.Type.U8;

import io.dormouse.config.settings.PayloadField;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Cayenne Low Power Payload: a channel, a type and a big-endian value, again and again. */
final class CayenneLpp {
  private static final List<String> ONE = List.of("");
  private static final List<String> AXES = List.of(".x", ".y", ".z");

  /** The types of myDevices' specification, and those that Electronic Cats' library has added. */
  private static final Map<Integer, List<Part>> TYPES =
      Map.ofEntries(
          type(0, "digital_in", U8, 1, null, ONE),
          type(1, "digital_out", U8, 1, null, ONE),
          type(2, "analog_in", I16BE, 100, null, ONE),
          type(3, "analog_out", I16BE, 100, null, ONE),
          type(100, "generic", U32BE, 1, null, ONE),
          type(101, "luminosity", U16BE, 1, "lx", ONE),
          type(102, "presence", U8, 1, null, ONE),
          type(103, "temperature", I16BE, 10, "°C", ONE),
          type(104, "humidity", U8, 2, "%", ONE),
          type(113, "accelerometer", I16BE, 1000, "g", AXES),
          type(115, "pressure", U16BE, 10, "hPa", ONE),
          type(116, "voltage", I16BE, 100, "V", ONE),
          type(117, "current", I16BE, 1000, "A", ONE),
          type(118, "frequency", U32BE, 1, "Hz", ONE),
          type(120, "percentage", U8, 1, "%", ONE),
          type(121, "altitude", I16BE, 1, "m", ONE),
          type(125, "concentration", U16BE, 1, "ppm", ONE),
          type(128, "power", U16BE, 1, "W", ONE),
          type(130, "distance", U32BE, 1000, "m", ONE),
          type(131, "energy", U32BE, 1000, "kWh", ONE),
          type(132, "direction", U16BE, 1, "°", ONE),
          type(133, "time", U32BE, 1, "s", ONE),
          type(134, "gyrometer", I16BE, 100, "°/s", AXES),
          type(135, "colour", U8, 1, null, List.of(".r", ".g", ".b")),
          Map.entry(
              136,
              List.of(
                  new Part("gps", ".latitude", I24BE, 10_000, "°"),
                  new Part("gps", ".longitude", I24BE, 10_000, "°"),
                  new Part("gps", ".altitude", I24BE, 100, "m"))),
          type(142, "switch", U8, 1, null, ONE));

  private CayenneLpp() {}

  /** One wrong byte shifts all that follows, so a payload is read whole or not at all. */
  static List<Value> read(byte[] payload, int start) {
    List<Value> values = new ArrayList<>();
    int at = start;
    while (at < payload.length) {
      need(payload, at + 2);
      int channel = payload[at++] & 0xFF;
      int type = payload[at++] & 0xFF;
      List<Part> parts = TYPES.get(type);
      if (parts == null) {
        throw new UnreadableException(
            "Cayenne LPP has no type %d, which byte %d names; check payload.format"
                .formatted(type, at - 1));
      }
      for (Part part : parts) {
        need(payload, at + part.packing().bytes());
        double value = part.packing().read(payload, at) / part.countsPerUnit();
        values.add(Value.withUnit(part.name() + "_" + channel + part.axis(), value, part.unit()));
        at += part.packing().bytes();
      }
    }
    return values;
  }

  private static void need(byte[] payload, int length) {
    if (payload.length < length) {
      throw new UnreadableException("it ends within a Cayenne LPP value; check payload.format");
    }
  }

  private static Map.Entry<Integer, List<Part>> type(
      int code,
      String name,
      PayloadField.Type packing,
      int countsPerUnit,
      @Nullable String unit,
      List<String> axes) {
    return Map.entry(
        code,
        axes.stream().map(axis -> new Part(name, axis, packing, countsPerUnit, unit)).toList());
  }

  private record Part(
      String name,
      String axis,
      PayloadField.Type packing,
      int countsPerUnit,
      @Nullable String unit) {}
}
