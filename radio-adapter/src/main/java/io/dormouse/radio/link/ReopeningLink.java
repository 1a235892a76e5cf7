package io.dormouse.radio.link;

import io.dormouse.radio.ByteLink;
import io.dormouse.radio.link.Connector.Connection;
import io.dormouse.radio.time.Scheduler;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a blocking connection open, with one thread that reads it and one that writes. Whatever
 * either of them throws takes the link down with that cause, and it is opened again.
 */
final class ReopeningLink implements ByteLink {
  private static final Logger LOG = LoggerFactory.getLogger(ReopeningLink.class);
  private static final long JOIN_MILLIS = 5000;

  /** How long reading goes on after writing has failed, for what is already on its way. */
  private static final Duration LAST_READS = Duration.ofMillis(Connector.READ_TIMEOUT_MILLIS);

  private static final int READ_BYTES = 4096;
  private static final int QUEUED_WRITES = 16_384;

  private final String name;
  private final Connector connector;
  private final Scheduler scheduler;
  private final Duration retry;
  private @Nullable Thread reader;
  private volatile @Nullable Session session;
  private volatile boolean closed;

  /** Why the link was last said to be down. Only the reader uses it. */
  private String reported = "";

  ReopeningLink(String name, Connector connector, Scheduler scheduler, Duration retry) {
    this.retry = retry;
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
    if (current != null && !current.unwritten.offer(bytes)) {
      current.stopWriting(new IOException("too many writes wait"));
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
    while (!closed) {
      try (Connection connection = connector.connect()) {
        reported = "";
        new Session(connection).run(listener);
      } catch (Throwable failure) {
        // With the flag set, the scheduler would drop the report, and the pause would not last.
        Thread.interrupted();
        reportDown(listener, failure);
        if (!closed) {
          pause();
        }
      }
    }
  }

  private void reportDown(Listener listener, Throwable failure) {
    try {
      boolean foreseen = failure instanceof IOException;
      String cause =
          foreseen
              ? String.valueOf(failure.getMessage())
              : name + " failed with " + failure + ", and is opened again";
      if (!closed && !cause.equals(reported)) {
        tell(() -> listener.onDown(cause));
        reported = cause;
        if (!foreseen) {
          LOG.error("the link to {} failed", name, failure);
        }
      }
    } catch (Throwable ignored) {
      // Memory is still short. The next attempt brings the link up, or reports again.
    }
  }

  private void pause() {
    try {
      Thread.sleep(retry.toMillis());
    } catch (InterruptedException ignored) {
      // Only closing ends the reader, and the caller looks for that.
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
    private final BlockingQueue<byte[]> unwritten = new LinkedBlockingQueue<>(QUEUED_WRITES);
    private final Connection connection;
    private volatile boolean wanted = true;
    private volatile @Nullable Throwable writeFailure;
    private volatile long writeFailedAtNanos;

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
          if (Thread.interrupted()) {
            throw new InterruptedIOException(name + " was interrupted, and is opened again");
          }
          if (count > 0) {
            byte[] bytes = Arrays.copyOf(buffer, count);
            tell(() -> listener.onBytes(bytes));
          }
          checkWriter(count == 0);
        }
      } finally {
        session = null;
        writer.interrupt();
        connection.close();
        stop(writer);
      }
    }

    /** Has the reader give the connection up. It needs no memory, which may be what is lacking. */
    void stopWriting(Throwable cause) {
      if (writeFailure == null) {
        writeFailedAtNanos = System.nanoTime();
        writeFailure = cause;
      }
    }

    private void checkWriter(boolean allIsRead) throws IOException {
      Throwable cause = writeFailure;
      if (cause != null
          && (allIsRead || System.nanoTime() - writeFailedAtNanos > LAST_READS.toNanos())) {
        throw new IOException(
            cause instanceof IOException
                ? name + " takes no more bytes: check its cable and flow control"
                : "writing to " + name + " failed with " + cause + ", so it is opened again",
            cause);
      }
    }

    private void drain() {
      try {
        while (true) {
          connection.write(unwritten.take());
        }
      } catch (Throwable cause) {
        stopWriting(cause);
      }
    }
  }
}
