package io.dormouse.gateway.api;

import static java.util.Objects.requireNonNull;

import io.dormouse.gateway.internal.running.PoolThreads;
import io.dormouse.gateway.internal.running.Threads;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * The threads of the HTTP server, which no stalled client may keep.
 *
 * <p>The JDK's server blocks a thread on each client, and takes time limits only as JVM-wide
 * properties. But interrupting a thread closes the connection that it waits on. An interrupt would
 * harm the gateway's own work too, so each request says when it waits for its client and when not.
 */
final class RequestThreads implements Executor, AutoCloseable {
  static final int THREADS = 32;

  /** Beyond this, the server closes new connections at once. */
  private static final int MOST_QUEUED = 2048;

  /** While others are queued, a client may keep a thread waiting for only so long in all. */
  private static final Duration PATIENCE_IN_A_CROWD = Duration.ofSeconds(1);

  private static final int LARGE_AT_ONCE = 3;
  private static final Duration WAIT_FOR_A_LARGE_TURN = Duration.ofSeconds(5);
  private static final Duration CHECK_EVERY = Duration.ofMillis(250);

  private final Duration patience;
  private final PoolThreads threads;
  private final ThreadPoolExecutor pool;
  private final Thread watchdog;
  private final Map<Thread, Client> clients = new ConcurrentHashMap<>();
  private final Semaphore largeTurns = new Semaphore(LARGE_AT_ONCE, true);

  /** A read or write that a client can hold up. */
  @FunctionalInterface
  interface Transfer {
    void run() throws IOException;
  }

  /** The patience is for one wait: a request's head, its body, or room for more of the answer. */
  RequestThreads(Threads owner, Duration patience) {
    this.patience = patience;
    threads = owner.pool("http");
    pool = new ThreadPoolExecutor(THREADS, THREADS, 1, TimeUnit.MINUTES, newestFirst(), threads);
    pool.allowCoreThreadTimeOut(true);
    watchdog = owner.start("http-watchdog", this::watch);
  }

  /** Runs one request, which starts by waiting for the TLS handshake and the request's head. */
  @Override
  public void execute(Runnable request) {
    pool.execute(
        () -> {
          Client client = new Client();
          clients.put(client.thread, client);
          LockSupport.unpark(watchdog);
          try {
            request.run();
          } finally {
            client.stopWaiting();
            clients.remove(client.thread);
          }
        });
  }

  /** The client of the request that runs on this thread. */
  Client client() {
    return requireNonNull(clients.get(Thread.currentThread()));
  }

  @Override
  public void close() {
    watchdog.interrupt();
    threads.stop(pool);
    try {
      watchdog.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void watch() {
    while (!Thread.currentThread().isInterrupted()) {
      int wanted = pool.getQueue().size();
      int turnsWanted = unmetTurns();
      for (Client client : clients.values()) {
        boolean large = client.large && !client.dropped;
        if (client.dropIfStalled(wanted > 0 || (large && turnsWanted > 0))) {
          wanted--;
          turnsWanted -= large ? 1 : 0;
        }
      }
      if (clients.isEmpty()) {
        LockSupport.park();
      } else {
        LockSupport.parkNanos(CHECK_EVERY.toNanos());
      }
    }
  }

  /** A download that has been dropped is about to give its turn back. */
  private int unmetTurns() {
    long ending = clients.values().stream().filter(each -> each.large && each.dropped).count();
    return largeTurns.getQueueLength() - (int) ending - largeTurns.availablePermits();
  }

  /** So that a new request need not wait until a whole crowd before it has been dropped. */
  private static BlockingQueue<Runnable> newestFirst() {
    return new LinkedBlockingDeque<>(MOST_QUEUED) {
      @Override
      public boolean offer(Runnable request) {
        return offerFirst(request);
      }
    };
  }

  /** How long one request has waited for its client. */
  final class Client {
    private final Thread thread = Thread.currentThread();
    private boolean waiting = true;
    private long sinceNanos = System.nanoTime();
    private long earlierNanos;
    private volatile boolean dropped;
    private volatile boolean large;

    /** Says that the request's head has arrived, or that a transfer has ended. */
    void proceed() throws IOException {
      if (!stopWaiting()) {
        throw new InterruptedIOException("the client has stalled");
      }
    }

    void await(Transfer transfer) throws IOException {
      startWaiting();
      try {
        transfer.run();
      } finally {
        stopWaiting();
      }
      proceed();
    }

    /** Gives an answer that takes much memory, or returns false if its turn does not come. */
    boolean runLarge(Transfer answer) throws IOException {
      try {
        large =
            largeTurns.getQueueLength() < LARGE_AT_ONCE
                && largeTurns.tryAcquire(WAIT_FOR_A_LARGE_TURN.toMillis(), TimeUnit.MILLISECONDS);
      } catch (InterruptedException stopping) {
        thread.interrupt();
      }
      if (large) {
        try {
          answer.run();
        } finally {
          largeTurns.release();
        }
      }
      return large;
    }

    private synchronized void startWaiting() {
      waiting = true;
      sinceNanos = System.nanoTime();
      if (dropped) {
        thread.interrupt();
      }
    }

    /** Returns false if the client was dropped. */
    private synchronized boolean stopWaiting() {
      if (waiting) {
        waiting = false;
        earlierNanos += System.nanoTime() - sinceNanos;
        if (dropped) {
          Thread.interrupted();
        }
      }
      return !dropped;
    }

    private synchronized boolean dropIfStalled(boolean crowded) {
      long nanos = System.nanoTime() - sinceNanos;
      boolean inTheWay = crowded && earlierNanos + nanos > PATIENCE_IN_A_CROWD.toNanos();
      if (waiting && (inTheWay || nanos > patience.toNanos())) {
        dropped = true;
        thread.interrupt();
      }
      return dropped;
    }
  }
}
