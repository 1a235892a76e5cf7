package io.dormouse.radio.link;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.channels.SocketChannel;

/** Reaches a radio through a raw TCP serial server, such as ser2net. */
record TcpConnector(String host, int port) implements Connector {
  private static final int CONNECT_TIMEOUT_MILLIS = 3000;

  @Override
  public Connection connect() throws IOException {
    // Unlike a plain socket, a channel's gives up connecting when its thread is interrupted.
    Socket socket = SocketChannel.open().socket();
    try {
      socket.setTcpNoDelay(true);
      socket.setKeepAlive(true);
      socket.setSoTimeout(READ_TIMEOUT_MILLIS);
      socket.connect(new InetSocketAddress(host, port), CONNECT_TIMEOUT_MILLIS);
      return new Open(socket, host + ":" + port);
    } catch (IOException e) {
      socket.close();
      String cause = e instanceof UnknownHostException ? "unknown host" : e.getMessage();
      throw new IOException(
          "cannot connect to %s:%d (%s): check the address, and that the serial server is running"
              .formatted(host, port, cause),
          e);
    }
  }

  private record Open(Socket socket, String address) implements Connection {
    @Override
    public int read(byte[] buffer) throws IOException {
      try {
        int count = socket.getInputStream().read(buffer);
        if (count < 0) {
          throw new IOException("closed by the server");
        }
        return count;
      } catch (SocketTimeoutException quiet) {
        return 0;
      } catch (IOException e) {
        throw new IOException(
            "lost the connection to %s (%s): check that the serial server has its radio and no other client"
                .formatted(address, e.getMessage()),
            e);
      }
    }

    @Override
    public void write(byte[] bytes) throws IOException {
      socket.getOutputStream().write(bytes);
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }
}
