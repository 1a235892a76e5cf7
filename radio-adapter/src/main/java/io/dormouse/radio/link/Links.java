package io.dormouse.radio.link;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.BadInputException;
import io.dormouse.config.settings.RadioSettings;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.time.Scheduler;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Map;

/** Makes byte links from ports as operators write them. */
public final class Links {
  private Links() {}

  /**
   * A link that is yet to be opened. It has threads of its own, so it needs a real-time scheduler.
   *
   * @param port a serial device, or {@code tcp://host:port}, for which the options do not matter
   */
  public static ByteLink to(String port, SerialOptions options, Scheduler scheduler) {
    Connector connector =
        port.contains("://")
            ? tcp(port)
            : new SerialConnector(new PortLocator(port, Path.of("/sys/class/tty")), options);
    return new ReopeningLink(port, connector, scheduler);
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

  private static Connector tcp(String port) {
    String problem = "'" + port + "' is not a port: write /dev/ttyUSB0 or tcp://host:port";
    try {
      URI uri = new URI(port);
      if (!"tcp".equalsIgnoreCase(uri.getScheme())
          || uri.getHost() == null
          || uri.getPort() < 1
          || uri.getPort() > 0xFFFF) {
        throw new BadInputException(problem);
      }
      return new TcpConnector(uri.getHost(), uri.getPort());
    } catch (URISyntaxException e) {
      throw new BadInputException(problem);
    }
  }
}
