package io.dormouse.testbed;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Ports on 127.0.0.1, the only address that tests talk to. */
public final class Loopback {
  public static final String HOST = "127.0.0.1";

  /** Kept open, and so bound, for as long as the tests run. */
  private static final Queue<Socket> RESERVATIONS = new ConcurrentLinkedQueue<>();

  private Loopback() {}

  /**
   * A port that the system has assigned, for a server that cannot bind port 0 and say what it got,
   * or that must come back on the same port.
   *
   * <p>It stays bound to a socket that never listens. Linux then gives it to no other program, also
   * while the server is down, and refuses connections to it. A server that asks for this very port
   * with SO_REUSEADDR, as they all do, gets it.
   */
  public static int freePort() {
    try {
      Socket reservation = new Socket();
      RESERVATIONS.add(reservation);
      reservation.setReuseAddress(true);
      reservation.bind(new InetSocketAddress(HOST, 0));
      return reservation.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static boolean isListening(int port) {
    try (Socket socket = new Socket(HOST, port)) {
      return socket.isConnected();
    } catch (IOException e) {
      return false;
    }
  }
}
