package io.dormouse.radio.link;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.BadInputException;
import io.dormouse.config.settings.RadioSettings;
import io.dormouse.config.settings.SerialServer;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.time.Scheduler;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** Makes byte links from ports as operators write them. */
public final class Links {
  private static final Duration RETRY = Duration.ofSeconds(1);

  private Links() {}

  /**
   * A link that is yet to be opened. It has threads of its own, so it needs a real-time scheduler.
   *
   * @param port a serial device, or {@code tcp://host:port}, for which the options do not matter
   */
  public static ByteLink to(String port, SerialOptions options, Scheduler scheduler) {
    return new ReopeningLink(port, connector(port, options), scheduler, RETRY);
  }

  /** The link to a radio that has a port. */
  public static ByteLink to(RadioSettings radio, Scheduler scheduler) {
    boolean rtsCts = radio.flowControl() == RadioSettings.FlowControl.RTS_CTS;
    SerialOptions options = new SerialOptions(requireNonNull(radio.baud()), rtsCts, radio.dtr());
    return to(requireNonNull(radio.port()), options, scheduler);
  }

  /** The serial ports of this machine, each with its description. None is opened. */
  public static Map<String, String> serialPorts() throws IOException {
    return SerialConnector.list();
  }

  /**
   * Loads the serial driver now, if it can be. As it loads, it sets the process to ignore SIGHUP,
   * SIGUSR1 and a few other signals, so handlers must be installed after this.
   */
  public static void loadSerialDriver() {
    SerialLibrary.isLoaded();
  }

  private static Connector connector(String port, SerialOptions options) {
    try {
      return SerialServer.named(port)
          .<Connector>map(server -> new TcpConnector(server.host(), server.port()))
          .orElseGet(
              () -> new SerialConnector(new PortLocator(port, Path.of("/sys/class/tty")), options));
    } catch (IllegalArgumentException e) {
      throw new BadInputException(String.valueOf(e.getMessage()));
    }
  }
}
