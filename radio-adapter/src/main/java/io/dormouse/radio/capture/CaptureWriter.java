package io.dormouse.radio.capture;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes frames on a thread of its own. A slow or full disk costs frames, never the caller time.
 */
final class CaptureWriter implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CaptureWriter.class);
  private static final int QUEUE_CAPACITY = 8192;
  private static final Duration RETRY = Duration.ofSeconds(30);
  private static final Duration TIME_TO_FINISH = Duration.ofSeconds(5);
  private static final long IDLE_MILLIS = 200;

  private final BlockingQueue<CapturedFrame> queue = new ArrayBlockingQueue<>(QUEUE_CAPACITY);
  private final AtomicLong missed = new AtomicLong();
  private final Path file;
  private final RollingPcap pcap;
  private final Thread thread;
  private volatile boolean closed;
  private long retryAtNanos = System.nanoTime();
  private boolean failing;

  CaptureWriter(Path file, long limitBytes) {
    this.file = file;
    pcap = new RollingPcap(file, limitBytes);
    thread = new Thread(this::run, "dormouse-capture " + file.getFileName());
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  void offer(CapturedFrame frame) {
    if (!queue.offer(frame)) {
      missed.incrementAndGet();
    }
  }

  /** Writes what is queued, and ends the thread. */
  @Override
  public void close() {
    closed = true;
    try {
      thread.join(TIME_TO_FINISH.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try (pcap) {
      attempt(null);
      while (!closed || !queue.isEmpty()) {
        CapturedFrame frame = queue.poll(IDLE_MILLIS, TimeUnit.MILLISECONDS);
        if (frame != null && !attempt(frame)) {
          missed.incrementAndGet();
        } else if (!failing && queue.isEmpty() && missed.get() > 0) {
          LOG.warn("the capture {} lacks {} frames", file, missed.getAndSet(0));
        }
      }
    } catch (IOException | InterruptedException e) {
      LOG.warn("the capture {} ended early: {}", file, e.toString());
    }
  }

  /** With no frame it only opens the file, so that a wrong path is reported at the start. */
  private boolean attempt(@Nullable CapturedFrame frame) throws IOException {
    if (System.nanoTime() - retryAtNanos < 0) {
      return false;
    }
    try {
      pcap.open();
      if (frame != null) {
        pcap.write(frame);
      }
      failing = false;
    } catch (IOException e) {
      if (!failing) {
        LOG.warn("cannot capture to {}, and carrying on without: {}", file, e.toString());
      }
      failing = true;
      retryAtNanos = System.nanoTime() + RETRY.toNanos();
      pcap.close();
    }
    return !failing;
  }
}
