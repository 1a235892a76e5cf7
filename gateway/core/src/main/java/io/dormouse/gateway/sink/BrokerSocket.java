package io.dormouse.gateway.sink;

import io.dormouse.config.settings.MqttSettings;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import javax.net.SocketFactory;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;

/**
 * The socket under Paho. Paho's own leaves Nagle's algorithm on, which delays small messages by up
 * to 40 ms, cannot be closed while it hangs, and lets the broker send a message of any size.
 */
final class BrokerSocket extends Socket {
  private static final int PORT = 1883;
  private static final int TLS_PORT = 8883;

  private final MqttSettings settings;
  private final Duration patience;
  private final Socket tcp = new Socket();
  private final CountDownLatch firstWrite = new CountDownLatch(1);
  private volatile Socket socket = tcp;

  BrokerSocket(MqttSettings settings, Duration patience) {
    this.settings = settings;
    this.patience = patience;
  }

  /** Hands Paho this one socket. It asks only for one that is not yet connected. */
  SocketFactory asFactory() {
    return new SocketFactory() {
      @Override
      public Socket createSocket() {
        return BrokerSocket.this;
      }

      @Override
      public Socket createSocket(String host, int port) {
        throw new UnsupportedOperationException();
      }

      @Override
      public Socket createSocket(String host, int port, InetAddress local, int localPort) {
        throw new UnsupportedOperationException();
      }

      @Override
      public Socket createSocket(InetAddress host, int port) {
        throw new UnsupportedOperationException();
      }

      @Override
      public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
        throw new UnsupportedOperationException();
      }
    };
  }

  /** Goes by the settings, not by the arguments. */
  @Override
  public void connect(SocketAddress ignored, int ignoredMillis) throws IOException {
    String host = settings.url().getHost();
    int port =
        settings.url().getPort() >= 0
            ? settings.url().getPort()
            : settings.usesTls() ? TLS_PORT : PORT;
    tcp.setTcpNoDelay(true);
    tcp.connect(new InetSocketAddress(host, port), (int) patience.toMillis());
    if (settings.usesTls()) {
      Tls tls = Tls.load(settings.caFile(), settings.certFile(), settings.keyFile());
      SSLSocket secure = (SSLSocket) tls.sockets().createSocket(tcp, host, port, true);
      SSLParameters parameters = secure.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      secure.setSSLParameters(parameters);
      secure.startHandshake();
      socket = secure;
    }
  }

  /** Paho's reader need not wake each second to see whether it should end: closing ends it. */
  @Override
  public synchronized void setSoTimeout(int millis) {}

  /**
   * Reads nothing before the first write. If Paho's reader fails before Paho has seen it start, as
   * it does when a proxy hangs up at once, the thread that started it waits for ever.
   */
  @Override
  public InputStream getInputStream() {
    return new MqttPacketLimit(
        new BufferedInputStream(
            new InputStream() {
              @Override
              public int read() throws IOException {
                return input().read();
              }

              @Override
              public int read(byte[] into, int offset, int length) throws IOException {
                return input().read(into, offset, length);
              }
            }));
  }

  @Override
  public OutputStream getOutputStream() {
    return new OutputStream() {
      @Override
      public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        firstWrite.countDown();
        socket.getOutputStream().write(bytes, offset, length);
      }
    };
  }

  /** Closes underneath TLS, whose own farewell would wait for a broker that has stopped reading. */
  @Override
  public synchronized void close() throws IOException {
    tcp.close();
  }

  private InputStream input() throws IOException {
    try {
      firstWrite.await();
      return socket.getInputStream();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("the session was closed");
    }
  }
}
