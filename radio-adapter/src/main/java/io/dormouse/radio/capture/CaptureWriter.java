package io.dormouse.radio.capture;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes frames on a thread of its own. A slow or full disk costs frames, never the caller time.
 * After a failure of any kind it says so, and opens the file again later.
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
  private final Duration retry;
  private final Thread thread;
  private volatile boolean closed;
  private long retryAtNanos = System.nanoTime();
  private boolean failing;

  CaptureWriter(Path file, long limitBytes) {
    this(file, limitBytes, RETRY);
  }

  CaptureWriter(Path file, long limitBytes, Duration retry) {
    this.retry = retry;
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
    // The file is opened before the first frame, so that a wrong path is reported at the start.
    for (boolean first = true; first || !closed || !queue.isEmpty(); first = false) {
      try {
        if (first) {
          pcap.open();
        } else {
          writeNext();
        }
      } catch (Throwable failure) {
        pauseAfter(failure);
      }
    }
    closeFile();
  }

  private void writeNext() throws IOException, InterruptedException {
    CapturedFrame frame = queue.poll(IDLE_MILLIS, TimeUnit.MILLISECONDS);
    if (frame != null) {
      missed.incrementAndGet(); // Until it has been written.
      if (System.nanoTime() - retryAtNanos >= 0) {
        pcap.write(frame);
        missed.decrementAndGet();
        failing = false;
      }
    }
    if (!failing && queue.isEmpty() && missed.get() > 0) {
      LOG.warn("the capture {} lacks {} frames", file, missed.getAndSet(0));
    }
  }

  private void pauseAfter(Throwable failure) {
    retryAtNanos = System.nanoTime() + retry.toNanos();
    try {
      closeFile();
      if (!failing) {
        LOG.warn("cannot capture to {}, and carrying on without: {}", file, failure.toString());
      }
      failing = true;
    } catch (Throwable ignored) {
      // Memory is still short. The next failure is reported, or the count of missed frames.
    }
  }

  private void closeFile() {
    try {
      pcap.close();
    } catch (IOException e) {
      LOG.warn("the capture {} may lack its end: {}", file, e.toString());
    }
  }
}
