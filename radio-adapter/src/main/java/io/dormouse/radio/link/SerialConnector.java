package io.dormouse.radio.link;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;

/** Opens a serial port through jSerialComm. */
record SerialConnector(PortLocator locator, SerialOptions options) implements Connector {
  private static final int EPERM = 1;
  private static final int EAGAIN = 11;
  private static final int EACCES = 13;
  private static final int EBUSY = 16;
  private static final int EISDIR = 21;
  private static final int ENOTTY = 25;

  static Map<String, String> list() throws IOException {
    SerialLibrary.load();
    Map<String, String> ports = new TreeMap<>();
    for (SerialPort port : SerialPort.getCommPorts()) {
      ports.put(port.getSystemPortPath(), port.getPortDescription());
    }
    return ports;
  }

  @Override
  public Connection connect() throws IOException {
    String device = locator.find();
    SerialLibrary.load();
    SerialPort port;
    try {
      port = SerialPort.getCommPort(device);
    } catch (SerialPortInvalidPortException e) {
      throw new IOException(PortLocator.missing(device), e);
    }
    port.setBaudRate(options.baud());
    port.setFlowControl(
        options.rtsCts()
            ? SerialPort.FLOW_CONTROL_RTS_ENABLED | SerialPort.FLOW_CONTROL_CTS_ENABLED
            : SerialPort.FLOW_CONTROL_DISABLED);
    port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, READ_TIMEOUT_MILLIS, 0);
    if (!options.dtr()) {
      port.clearDTR();
    }
    if (!port.openPort()) {
      throw new IOException(explain(device, port.getLastErrorCode()));
    }
    locator.remember(device);
    return new Open(port, device);
  }

  String explain(String device, int errno) {
    return switch (errno) {
      case EPERM, EACCES ->
          "no permission to open %s: add the user %s to the port's group (usually dialout) and restart"
              .formatted(device, System.getProperty("user.name"));
      case EAGAIN, EBUSY ->
          "%s is busy: stop the program that holds it (another gateway, XCTU, ModemManager); 'fuser -v %s' names it"
              .formatted(device, device);
      case EISDIR, ENOTTY -> device + " is not a serial port: 'dormouse doctor' lists the ports";
      default ->
          "cannot open %s (error %d): check that it is a serial port that can run at %d baud, and that no other radio in the settings uses it"
              .formatted(device, errno, options.baud());
    };
  }

  private record Open(SerialPort port, String device) implements Connection {
    @Override
    public int read(byte[] buffer) throws IOException {
      // After an unplug isOpen() stays true, and only this result tells.
      int count = port.readBytes(buffer, buffer.length);
      if (count < 0) {
        throw unplugged();
      }
      return count;
    }

    @Override
    public void write(byte[] bytes) throws IOException {
      if (port.writeBytes(bytes, bytes.length) != bytes.length) {
        throw unplugged();
      }
    }

    @Override
    public void close() {
      port.closePort();
    }

    private IOException unplugged() {
      return new IOException(device + " has gone: plug the radio in again, or check its cable");
    }
  }
}
