package io.dormouse.radio.link;

import static io.dormouse.radio.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.radio.ByteLink;
import io.dormouse.radio.time.RealScheduler;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** No thread of a link can die while the link shows as up. */
class ReopeningLinkTest {
  private final RealScheduler scheduler = new RealScheduler("test");
  private final List<String> events = new CopyOnWriteArrayList<>();
  private final AtomicReference<Runnable> onNextConnect = new AtomicReference<>();
  private final AtomicReference<Runnable> onNextRead = new AtomicReference<>();
  private final AtomicReference<Runnable> onNextWrite = new AtomicReference<>();
  private final ByteLink link =
      new ReopeningLink("ttyTEST", BusyLine::new, scheduler, Duration.ofMillis(10));

  @AfterEach
  void close() {
    link.close();
    scheduler.close();
  }

  @Test
  void anErrorInTheDriverIsReportedAndTriedAgain() {
    onNextConnect.set(throwing(new UnsatisfiedLinkError("no driver")));
    open();

    awaitEvents("ttyTEST failed with java.lang.UnsatisfiedLinkError: no driver", "up");
  }

  @Test
  void anErrorInTheReaderTakesTheLinkDownAndUpAgain() {
    onNextRead.set(throwing(new OutOfMemoryError("heap")));
    open();

    awaitEvents("up", "ttyTEST failed with java.lang.OutOfMemoryError: heap", "up");
  }

  @Test
  void soDoesAnInterrupt() {
    onNextRead.set(() -> Thread.currentThread().interrupt());
    open();

    awaitEvents("up", "ttyTEST was interrupted", "up");
  }

  @Test
  void soDoesAnErrorInTheWriterThoughBytesKeepComing() {
    onNextWrite.set(throwing(new StackOverflowError()));
    open();
    awaitEvents("up");

    link.write(new byte[1]);

    awaitEvents("up", "writing to ttyTEST failed with java.lang.StackOverflowError", "up");
  }

  @Test
  void soDoesALineThatTakesNoMoreBytes() {
    onNextWrite.set(
        () -> {
          while (!Thread.currentThread().isInterrupted()) {
            LockSupport.park();
          }
        });
    open();
    awaitEvents("up");

    IntStream.range(0, 20_000).forEach(i -> link.write(new byte[1]));

    awaitEvents("up", "ttyTEST takes no more bytes", "up");
  }

  private void open() {
    link.open(
        new ByteLink.Listener() {
          @Override
          public void onUp() {
            events.add("up");
          }

          @Override
          public void onBytes(byte[] bytes) {}

          @Override
          public void onDown(String cause) {
            events.add(cause);
          }
        });
  }

  private void awaitEvents(String... starts) {
    patiently().until(() -> events.size() >= starts.length);
    assertThat(events)
        .zipSatisfy(List.of(starts), (event, start) -> assertThat(event).startsWith(start));
  }

  private static Runnable throwing(Error error) {
    return () -> {
      throw error;
    };
  }

  private static void runOnce(AtomicReference<Runnable> mishap) {
    Optional.ofNullable(mishap.getAndSet(null)).ifPresent(Runnable::run);
  }

  /** It is never quiet for long enough for a read to time out. */
  private final class BusyLine implements Connector.Connection {
    BusyLine() {
      runOnce(onNextConnect);
    }

    @Override
    public int read(byte[] buffer) {
      runOnce(onNextRead);
      LockSupport.parkNanos(Duration.ofMillis(5).toNanos());
      return 1;
    }

    @Override
    public void write(byte[] bytes) {
      runOnce(onNextWrite);
    }

    @Override
    public void close() {}
  }
}
