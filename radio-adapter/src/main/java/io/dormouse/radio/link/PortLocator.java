package io.dormouse.radio.link;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows a USB adapter from one kernel name to the next, as from ttyUSB0 to ttyUSB1.
 *
 * <p>Any other name, such as one under /dev/serial/by-id, is taken at its word.
 */
final class PortLocator {
  private static final Logger LOG = LoggerFactory.getLogger(PortLocator.class);

  private final Path port;
  private final Path ttyClass;
  private @Nullable Adapter adapter;
  private boolean knownBySerial;

  /** {@code ttyClass} is where Linux describes its terminals. */
  PortLocator(String port, Path ttyClass) {
    this.port = Path.of(port);
    this.ttyClass = ttyClass;
  }

  static String missing(String device) {
    return device + " does not exist: plug the radio in, or find its port with 'dormouse doctor'";
  }

  /** The device to open now. */
  String find() throws IOException {
    Path device = adapter == null ? port : follow(adapter);
    // jSerialComm would try a missing file's name in /dev. Only bare names (COM3) are left to it.
    if (device.getParent() != null && !Files.exists(device)) {
      throw new IOException(missing(device.toString()));
    }
    return device.toString();
  }

  /** Notes which adapter the first device that opened belongs to. */
  void remember(String device) {
    if (adapter == null) {
      Map<String, Adapter> present = adapters();
      adapter = present.remove(String.valueOf(port.getFileName()));
      knownBySerial = adapter != null && present.values().stream().noneMatch(adapter::sameSerial);
    } else if (!Path.of(device).equals(port)) {
      LOG.info("the radio of {} is now on {}", port, device);
    }
  }

  private Path follow(Adapter wanted) throws IOException {
    Map<String, Adapter> present = adapters();
    List<String> matches =
        present.entrySet().stream()
            .filter(
                tty ->
                    wanted.equals(tty.getValue())
                        || (knownBySerial && wanted.sameSerial(tty.getValue())))
            .map(Map.Entry::getKey)
            .toList();
    if (matches.size() == 1) {
      return port.resolveSibling(matches.get(0));
    }
    throw new IOException(
        Files.exists(port)
            ? port + " is now another device: plug the radio back in, or restart to use this one"
            : missing(port.toString()));
  }

  private Map<String, Adapter> adapters() {
    Map<String, Adapter> adapters = new HashMap<>();
    String[] names = ttyClass.toFile().list((folder, name) -> name.matches("tty(USB|ACM)\\d+"));
    for (String name : names == null ? new String[0] : names) {
      try {
        adapters.put(name, Adapter.at(ttyClass.resolve(name).resolve("device").toRealPath()));
      } catch (IOException e) {
        LOG.trace("{} went away while it was being read", name, e);
      }
    }
    return adapters;
  }

  /** One serial function of a USB device, and the socket that it is plugged into. */
  private record Adapter(String model, String function, String serial, String socket) {
    /** Cheap adapters have no serial number, or all share one such as 0001. */
    private static final int SHORTEST_REAL_SERIAL = 5;

    static Adapter at(Path tty) throws IOException {
      for (Path at = tty; at.getParent() != null; at = at.getParent()) {
        Path usb = at.getParent();
        if (Files.exists(usb.resolve("idVendor"))) {
          return new Adapter(
              read(usb, "idVendor") + ":" + read(usb, "idProduct"),
              read(at, "bInterfaceNumber"),
              read(usb, "serial"),
              String.valueOf(usb.getFileName()));
        }
      }
      throw new IOException(tty + " belongs to no USB device");
    }

    boolean sameSerial(Adapter other) {
      return serial.length() >= SHORTEST_REAL_SERIAL
          && serial.equals(other.serial)
          && model.equals(other.model)
          && function.equals(other.function);
    }

    private static String read(Path folder, String attribute) throws IOException {
      Path file = folder.resolve(attribute);
      return Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8).strip() : "";
    }
  }
}
