package io.dormouse.radio.xbee;

import java.util.OptionalLong;

/**
 * An AT command with a numeric value.
 *
 * @param value empty to query a parameter, or to run a command that takes none
 */
public record AtCommand(String name, OptionalLong value) {
  public static AtCommand of(String name) {
    return new AtCommand(name, OptionalLong.empty());
  }

  public static AtCommand set(String name, long value) {
    return new AtCommand(name, OptionalLong.of(value));
  }

  static AtCommand in(XBeeFrame request) {
    byte[] data = request.data();
    String name = request.command();
    return data.length == 0 ? of(name) : set(name, XBeeFrame.number(data, 0, data.length));
  }

  XBeeFrame toFrame(FrameType type) {
    byte[] data = value.isPresent() ? XBeeFrame.bytes(value.getAsLong()) : new byte[0];
    return XBeeFrame.of(type, data).withCommand(name);
  }
}
