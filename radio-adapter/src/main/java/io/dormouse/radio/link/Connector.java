package io.dormouse.radio.link;

import java.io.IOException;

/** Makes connections that block. Each exception's message tells the operator what to do. */
interface Connector {
  /** How long a read waits, and so how long a link takes to notice that it should let go. */
  int READ_TIMEOUT_MILLIS = 500;

  Connection connect() throws IOException;

  /** One thread reads and closes it, while another writes. */
  interface Connection extends AutoCloseable {
    /** Returns how many bytes came, or 0 after {@link #READ_TIMEOUT_MILLIS}. */
    int read(byte[] buffer) throws IOException;

    void write(byte[] bytes) throws IOException;

    /** Also frees a writer that is stuck. */
    @Override
    void close() throws IOException;
  }
}
