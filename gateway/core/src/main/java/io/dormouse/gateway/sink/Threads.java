package io.dormouse.gateway.sink;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadFactory;

/** Makes named threads and remembers them, so that their owner can wait for the last to end. */
final class Threads implements ThreadFactory {
  private static final long PATIENCE_MILLIS = 2000;

  private final String name;
  private final List<Thread> made = new CopyOnWriteArrayList<>();

  Threads(String name) {
    this.name = name;
  }

  @Override
  public Thread newThread(Runnable task) {
    made.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    made.add(thread);
    return thread;
  }

  void interruptAndJoin() {
    made.forEach(Thread::interrupt);
    try {
      for (Thread thread : made) {
        thread.join(PATIENCE_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
