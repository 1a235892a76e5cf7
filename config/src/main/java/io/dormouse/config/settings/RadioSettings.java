package io.dormouse.config.settings;

import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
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
    @Setting(
            doc =
                "Hardware flow control. Use it only if both lines are wired and the radio obeys them.",
            byDefault = "none")
        FlowControl flowControl,
    @Setting(
            label = "DTR",
            doc = "Whether to assert DTR. Some USB dongles are silent without it.",
            byDefault = "true")
        boolean dtr,
    @Setting(
            doc = "The channel of a spinel radio. An XBee keeps its own CH.",
            byDefault = "12",
            min = "11",
            max = "26")
        int channel,
    @Setting(
            label = "PAN id",
            doc = "The PAN of a spinel radio, such as 0x3332. An XBee keeps its own ID.",
            byDefault = "0x3332",
            min = "0",
            max = "65534")
        int panId,
    @Setting(
            label = "Transmit power",
            doc = "The power of a spinel radio. An XBee keeps its own PL.",
            byDefault = "0dBm",
            min = "-40dBm",
            max = "20dBm",
            unit = Unit.DBM)
        int txPower,
    @Setting(doc = "A pcap file to which the radio's traffic is written.") @Nullable Path capture,
    @Setting(
            doc = "The most that the capture and its predecessor, FILE.1, take together.",
            byDefault = "64MB",
            min = "64kB",
            unit = Unit.BYTES)
        long captureLimit,
    @Setting(doc = "The scenario file of a simulated field. Without it, a small built-in site.")
        @Nullable Path scenario) {

  /** What is at the other end of the port. */
  public enum Type {
    XBEE,
    SPINEL,
    SIMULATED
  }

  /** How the two ends of a serial line hold each other back. */
  public enum FlowControl {
    NONE,
    RTS_CTS
  }

  public RadioSettings {
    if (port != null) {
      SerialServer.named(port);
    }
    if (type != Type.SIMULATED && port == null) {
      throw new IllegalArgumentException(
          "port: this is missing; expected a device such as /dev/ttyUSB0, or tcp://host:port");
    }
    if (type != Type.SIMULATED && baud == null) {
      baud = type == Type.XBEE ? 9600 : 460_800;
    }
  }
}
