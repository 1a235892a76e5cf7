package io.dormouse.gateway.sink;

import java.net.InetAddress;
import java.net.Socket;
import javax.net.SocketFactory;
import javax.net.ssl.SSLSocketFactory;

/**
 * Socket factories that hand Paho one socket made beforehand. Paho offers no other way to turn off
 * Nagle's algorithm, which delays small messages by up to 40 ms, or to end a hanging connect.
 */
final class MqttSockets extends SSLSocketFactory {
  private final Socket socket;

  private MqttSockets(Socket socket) {
    this.socket = socket;
  }

  /** Paho tells TLS from plain text by the class of the factory. */
  static SocketFactory offering(Socket socket) {
    return socket instanceof javax.net.ssl.SSLSocket ? new MqttSockets(socket) : new Plain(socket);
  }

  @Override
  public Socket createSocket() {
    return socket;
  }

  @Override
  public String[] getDefaultCipherSuites() {
    return ((javax.net.ssl.SSLSocket) socket).getEnabledCipherSuites();
  }

  @Override
  public String[] getSupportedCipherSuites() {
    return ((javax.net.ssl.SSLSocket) socket).getSupportedCipherSuites();
  }

  @Override
  public Socket createSocket(Socket inner, String host, int port, boolean autoClose) {
    throw unused();
  }

  @Override
  public Socket createSocket(String host, int port) {
    throw unused();
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress local, int localPort) {
    throw unused();
  }

  @Override
  public Socket createSocket(InetAddress host, int port) {
    throw unused();
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
    throw unused();
  }

  private static UnsupportedOperationException unused() {
    return new UnsupportedOperationException("Paho connects the socket itself");
  }

  private static final class Plain extends SocketFactory {
    private final Socket socket;

    Plain(Socket socket) {
      this.socket = socket;
    }

    @Override
    public Socket createSocket() {
      return socket;
    }

    @Override
    public Socket createSocket(String host, int port) {
      throw unused();
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress local, int localPort) {
      throw unused();
    }

    @Override
    public Socket createSocket(InetAddress host, int port) {
      throw unused();
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
      throw unused();
    }
  }
}
