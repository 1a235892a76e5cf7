package io.dormouse.config.settings;

import io.dormouse.config.internal.Addresses;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A radio's port that is reached over TCP. */
public record SerialServer(String host, int port) {
  private static final Pattern ADDRESS =
      Pattern.compile("(?i)tcp://(\\[[\\p{XDigit}:.]+]|[\\w.-]+):([1-9]\\d{0,4})/?");

  /**
   * The server that a radio's {@code port} names; empty if it names a device.
   *
   * @throws IllegalArgumentException if it can be neither
   */
  public static Optional<SerialServer> named(String port) {
    Matcher address = ADDRESS.matcher(port);
    if (address.matches() && Integer.parseInt(address.group(2)) <= 0xFFFF) {
      return Optional.of(new SerialServer(address.group(1), Integer.parseInt(address.group(2))));
    }
    if (port.isBlank() || port.matches("(?s).*(://|\\p{Cntrl}).*|[^/]*:.*")) {
      throw new IllegalArgumentException(
          "port: '"
              + Addresses.shown(port)
              + "' is neither a device such as /dev/ttyUSB0 nor tcp://host:port");
    }
    return Optional.empty();
  }
}
