package io.dormouse.testbed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

/** Stands between a client and a server of the test's own, and misbehaves on request. */
public final class FaultyProxy implements AutoCloseable {
  private final int serverPort;
  private final ServerSocket listener;
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final AtomicInteger faults = new AtomicInteger();
  private volatile Fault fault = Fault.NONE;

  /** How the proxy misbehaves. */
  public sealed interface Fault {
    Fault NONE = new Slow(Duration.ZERO);

    /** Delays every chunk, in both directions. */
    record Slow(Duration delay) implements Fault {}

    /** Takes bytes and passes none on. */
    record Hang() implements Fault {}

    /** Passes requests on, and loses the answers. */
    record Deaf() implements Fault {}

    /** Closes each connection at once. */
    record Down() implements Fault {}

    /** Answers HTTP requests itself. */
    record Answer(int status, String headers) implements Fault {}
  }

  public FaultyProxy(int serverPort) {
    this.serverPort = serverPort;
    try {
      listener = new ServerSocket(0, 50, InetAddress.getByName(Loopback.HOST));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    threads.execute(this::accept);
  }

  public String url(String scheme) {
    return scheme + "://" + Loopback.HOST + ":" + listener.getLocalPort();
  }

  /** Starts a fault. Connections that a former fault has torn are closed. */
  public void set(Fault next) {
    boolean torn = !(fault instanceof Fault.Slow);
    fault = next;
    if (torn || next instanceof Fault.Down) {
      sockets.forEach(this::drop);
    }
  }

  /** How often a fault has struck. */
  public int faults() {
    return faults.get();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    sockets.forEach(this::drop);
    threads.shutdownNow();
  }

  private void accept() {
    while (!listener.isClosed()) {
      Socket client = null;
      try {
        client = listener.accept();
        sockets.add(client);
        if (fault instanceof Fault.Down) {
          faults.incrementAndGet();
          drop(client);
        } else {
          join(client, new Socket(Loopback.HOST, serverPort));
        }
      } catch (IOException | RejectedExecutionException serverIsAway) {
        if (client != null) {
          drop(client);
        }
      }
    }
  }

  private void join(Socket client, Socket server) {
    sockets.add(server);
    threads.execute(() -> relay(client, server, true));
    threads.execute(() -> relay(server, client, false));
  }

  private void relay(Socket from, Socket to, boolean upstream) {
    byte[] chunk = new byte[64 * 1024];
    try {
      to.setTcpNoDelay(true);
      for (int length; (length = from.getInputStream().read(chunk)) > 0; ) {
        Fault now = fault;
        if (now instanceof Fault.Slow slow) {
          Thread.sleep(slow.delay().toMillis());
          to.getOutputStream().write(chunk, 0, length);
        } else if (now instanceof Fault.Deaf && upstream) {
          to.getOutputStream().write(chunk, 0, length);
        } else if (now instanceof Fault.Answer answer && upstream) {
          answer(from, answer);
        }
        if (!now.equals(Fault.NONE)) {
          faults.incrementAndGet();
        }
      }
    } catch (IOException | InterruptedException eitherEndHasGone) {
      drop(from);
    } finally {
      drop(from);
      drop(to);
    }
  }

  private static void answer(Socket client, Fault.Answer answer) throws IOException {
    String head =
        "HTTP/1.1 %d Fault\r\n%sContent-Length: 0\r\nConnection: close\r\n\r\n"
            .formatted(answer.status(), answer.headers());
    client.getOutputStream().write(head.getBytes(UTF_8));
    client.getInputStream().transferTo(OutputStream.nullOutputStream());
  }

  private void drop(Socket socket) {
    sockets.remove(socket);
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
