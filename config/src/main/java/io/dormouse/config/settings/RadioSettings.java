package io.dormouse.config.settings;

import io.dormouse.config.schema.Setting;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** One item of {@code radios}. */
public record RadioSettings(
    @Setting(doc = "An XBee in API mode, an OpenThread RCP dongle, or a simulated field.")
        Type type,
    @Setting(
            doc =
                "The serial device, best by its name in /dev/serial/by-id, or tcp://host:port for"
                    + " a serial server.")
        @Nullable String port,
    @Setting(
            label = "Baud rate",
            doc = "The speed of the serial line. Without it, 9600 for xbee and 460800 for spinel.",
            min = "1200",
            max = "4000000")
        @Nullable Integer baud,
    @Setting(doc = "The scenario file of a simulated field. Without it, a small built-in site.")
        @Nullable Path scenario) {

  /** What is at the other end of the port. */
  public enum Type {
    XBEE,
    SPINEL,
    SIMULATED
  }

  public RadioSettings {
    if (type != Type.SIMULATED && port == null) {
      throw new IllegalArgumentException(
          "port: this is missing; expected a device such as /dev/ttyUSB0, or tcp://host:port");
    }
    if (type != Type.SIMULATED && baud == null) {
      baud = type == Type.XBEE ? 9600 : 460_800;
    }
  }
}
