package io.dormouse.radio.link;

import io.dormouse.radio.ByteLink;
import io.dormouse.radio.link.Connector.Connection;
import io.dormouse.radio.time.Scheduler;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a blocking connection open, with one thread that reads it and one that writes. */
final class ReopeningLink implements ByteLink {
  private static final Logger LOG = LoggerFactory.getLogger(ReopeningLink.class);
  private static final long RETRY_MILLIS = 1000;
  private static final long JOIN_MILLIS = 5000;
  private static final int READ_BYTES = 4096;
  private static final int QUEUED_WRITES = 16_384;

  private final String name;
  private final Connector connector;
  private final Scheduler scheduler;
  private @Nullable Thread reader;
  private volatile @Nullable Session session;
  private volatile boolean closed;

  ReopeningLink(String name, Connector connector, Scheduler scheduler) {
    this.name = name;
    this.connector = connector;
    this.scheduler = scheduler;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void open(Listener listener) {
    reader = start("read", () -> keepOpen(listener));
  }

  @Override
  public void write(byte[] bytes) {
    Session current = session;
    if (current != null && !current.outbox.offer(bytes)) {
      current.wanted = false;
    }
  }

  @Override
  public void reopen() {
    Session current = session;
    if (current != null) {
      current.wanted = false;
    }
  }

  @Override
  public void close() {
    closed = true;
    if (reader != null) {
      stop(reader);
    }
  }

  private void keepOpen(Listener listener) {
    String reported = "";
    while (!closed) {
      try (Connection connection = connector.connect()) {
        reported = "";
        new Session(connection).run(listener);
      } catch (IOException | RuntimeException e) {
        String cause = String.valueOf(e.getMessage());
        if (!cause.equals(reported)) {
          reported = cause;
          tell(() -> listener.onDown(cause));
        }
        try {
          Thread.sleep(RETRY_MILLIS);
        } catch (InterruptedException stopped) {
          return;
        }
      }
    }
  }

  private void tell(Runnable event) {
    scheduler.execute(
        () -> {
          if (!closed) {
            event.run();
          }
        });
  }

  private Thread start(String job, Runnable task) {
    Thread thread = new Thread(task, "dormouse-" + job + " " + name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private static void stop(Thread thread) {
    thread.interrupt();
    boolean interrupted = Thread.interrupted();
    try {
      thread.join(JOIN_MILLIS);
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** One connection's life. What was queued for it never reaches a later one. */
  private final class Session {
    private final BlockingQueue<byte[]> outbox = new LinkedBlockingQueue<>(QUEUED_WRITES);
    private final Connection connection;
    private volatile boolean wanted = true;

    Session(Connection connection) {
      this.connection = connection;
    }

    void run(Listener listener) throws IOException {
      Thread writer = start("write", this::drain);
      session = this;
      try {
        tell(listener::onUp);
        byte[] buffer = new byte[READ_BYTES];
        while (wanted && !closed) {
          int count = connection.read(buffer);
          if (count > 0) {
            byte[] bytes = Arrays.copyOf(buffer, count);
            tell(() -> listener.onBytes(bytes));
          } else if (!writer.isAlive()) {
            throw new IOException(name + " takes no more bytes: check its cable and flow control");
          }
        }
      } finally {
        session = null;
        writer.interrupt();
        connection.close();
        stop(writer);
      }
    }

    private void drain() {
      try {
        while (true) {
          connection.write(outbox.take());
        }
      } catch (IOException | InterruptedException e) {
        // The reader gives the connection up, once it has read all that came before.
        LOG.debug("stopped writing to {}", name, e);
      }
    }
  }
}
