package io.dormouse.radio.contract;

import io.dormouse.radio.ByteLink;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A serial cable in virtual time, which a test can pull out or make lose bytes. */
public final class FaultyCable {
  private static final Duration LATENCY = Duration.ofMillis(1);
  private static final Duration REOPEN_TIME = Duration.ofMillis(500);

  private final Scheduler scheduler;
  private final End host = new End();
  private final End radio = new End();
  private Predicate<byte[]> lost = bytes -> false;
  private boolean plugged = true;
  private int reopenings;
  private int writes;

  public FaultyCable(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  public ByteLink hostEnd() {
    return host;
  }

  public ByteLink radioEnd() {
    return radio;
  }

  /** Picks the writes, in either direction, that never arrive. */
  public void lose(Predicate<byte[]> which) {
    lost = which;
  }

  public void unplug() {
    plugged = false;
    host.drop("ttyTEST is gone");
  }

  public void plugIn() {
    plugged = true;
    scheduler.schedule(REOPEN_TIME, host::connect);
  }

  public int reopenings() {
    return reopenings;
  }

  public int hostWrites() {
    return writes;
  }

  private final class End implements ByteLink {
    private @Nullable Listener listener;
    private boolean up;

    @Override
    public String name() {
      return "ttyTEST";
    }

    @Override
    public void open(Listener listener) {
      this.listener = listener;
      scheduler.execute(this::connect);
    }

    @Override
    public void write(byte[] bytes) {
      End other = this == host ? radio : host;
      writes += this == host ? 1 : 0;
      if (up && !lost.test(bytes)) {
        // In two pieces, because a real line cuts frames anywhere.
        int half = bytes.length / 2;
        scheduler.schedule(LATENCY, () -> other.deliver(Arrays.copyOf(bytes, half)));
        scheduler.schedule(
            LATENCY, () -> other.deliver(Arrays.copyOfRange(bytes, half, bytes.length)));
      }
    }

    @Override
    public void reopen() {
      reopenings++;
      up = false;
      scheduler.schedule(REOPEN_TIME, this::connect);
    }

    @Override
    public void close() {
      up = false;
      listener = null;
    }

    private void connect() {
      if (listener != null && !up && (plugged || this == radio)) {
        up = true;
        listener.onUp();
      }
    }

    private void drop(String cause) {
      up = false;
      if (listener != null) {
        listener.onDown(cause);
      }
    }

    private void deliver(byte[] bytes) {
      if (up) {
        listener.onBytes(bytes);
      }
    }
  }
}
