package io.dormouse.gateway.sink;

import io.dormouse.config.settings.MqttSettings;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.eclipse.paho.client.mqttv3.internal.NetworkModule;

/**
 * The socket under Paho. Paho's own leaves Nagle's algorithm on, which delays small messages by up
 * to 40 ms, and cannot be closed while it hangs.
 */
final class MqttWire implements NetworkModule {
  private static final int PORT = 1883;
  private static final int TLS_PORT = 8883;

  private final MqttSettings settings;
  private final Duration patience;
  private final Socket tcp = new Socket();
  private final CountDownLatch firstWrite = new CountDownLatch(1);
  private volatile Socket socket = tcp;

  MqttWire(MqttSettings settings, Duration patience) {
    this.settings = settings;
    this.patience = patience;
  }

  @Override
  public void start() throws IOException {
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

  /**
   * Reads nothing before the first write. If Paho's reader fails before Paho has seen it start, as
   * it does when a proxy hangs up at once, the thread that started it waits for ever.
   */
  @Override
  public InputStream getInputStream() {
    return new BufferedInputStream(
        new InputStream() {
          @Override
          public int read() throws IOException {
            return input().read();
          }

          @Override
          public int read(byte[] into, int offset, int length) throws IOException {
            return input().read(into, offset, length);
          }
        });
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
  public void stop() throws IOException {
    tcp.close();
  }

  @Override
  public String getServerURI() {
    return settings.url().toString();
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
