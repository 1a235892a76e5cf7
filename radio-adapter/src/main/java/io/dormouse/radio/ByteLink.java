package io.dormouse.radio;

/** A serial line, or something that behaves like one. */
public interface ByteLink extends AutoCloseable {
  /** The port as the operator wrote it. */
  String name();

  /** Opens the link, and keeps reopening it whenever it fails until it is closed. */
  void open(Listener listener);

  /** Queues bytes. They are dropped if the link is down. */
  void write(byte[] bytes);

  /** Drops the connection and makes a new one, for a radio that has stopped answering. */
  void reopen();

  @Override
  void close();

  /** What happens on a link. */
  interface Listener {
    void onUp();

    /** Bytes in order, cut anywhere. The array is the listener's to keep. */
    void onBytes(byte[] bytes);

    /** The link failed or cannot be opened. The cause tells the operator what to do. */
    void onDown(String cause);
  }
}
