package io.dormouse.gateway.cli;

import io.dormouse.radio.link.Links;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * The signals that a service gets, as a queue. A shutdown hook would not do: it cannot end the
 * process with status 0, and it cannot tell one signal from another.
 */
final class SignalQueue {
  private final BlockingQueue<Request> requests = new LinkedBlockingQueue<>();

  SignalQueue() {
    handle("TERM", Request.STOP);
    handle("INT", Request.STOP);
    handle("USR1", Request.RELOAD);
  }

  /**
   * Takes the reload signal back from the serial driver. The JVM would not take SIGHUP back, which
   * is why it is not that.
   */
  void reclaimReload() {
    Links.loadSerialDriver();
    handle("USR1", Request.RELOAD);
  }

  /** Empty if no signal comes in time. */
  Optional<Request> await(Duration patience) throws InterruptedException {
    return Optional.ofNullable(requests.poll(patience.toMillis(), TimeUnit.MILLISECONDS));
  }

  Request await() throws InterruptedException {
    return requests.take();
  }

  // By reflection, because naming sun.misc.Signal draws a compiler warning that nothing silences.
  private void handle(String name, Request request) {
    Runnable enqueue = () -> requests.add(request);
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      var run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class));
      Object proxy =
          MethodHandleProxies.asInterfaceInstance(
              handler, MethodHandles.dropArguments(run.bindTo(enqueue), 0, signal));
      signal
          .getMethod("handle", signal, handler)
          .invoke(null, signal.getConstructor(String.class).newInstance(name), proxy);
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(SignalQueue.class).warn("SIG{} cannot be handled here", name, e);
    }
  }

  enum Request {
    STOP,
    RELOAD
  }
}
