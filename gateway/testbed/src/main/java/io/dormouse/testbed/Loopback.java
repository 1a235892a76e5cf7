package io.dormouse.testbed;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicLong;

/** Ports on 127.0.0.1, the only address that tests talk to. */
public final class Loopback {
  public static final String HOST = "127.0.0.1";

  // Below the ports that the kernel gives to clients, one of which could take a server's place
  // before it has started, or while it is down.
  private static final int FIRST_PORT = 20_000;
  private static final int PORTS = 10_000;
  private static final AtomicLong NEXT = new AtomicLong(ProcessHandle.current().pid() * 500);

  private Loopback() {}

  /** A port that nothing listens on, and that this process has not been given before. */
  public static int freePort() {
    IOException taken = null;
    for (int i = 0; i < PORTS; i++) {
      int port = FIRST_PORT + (int) (NEXT.getAndIncrement() % PORTS);
      try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getByName(HOST))) {
        return socket.getLocalPort();
      } catch (IOException e) {
        taken = e;
      }
    }
    throw new UncheckedIOException("no port is free", requireNonNull(taken));
  }

  public static boolean isListening(int port) {
    try (Socket socket = new Socket(HOST, port)) {
      return socket.isConnected();
    } catch (IOException e) {
      return false;
    }
  }
}
