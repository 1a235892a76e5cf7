package io.dormouse.acceptance.load;

import io.dormouse.radio.ByteLink;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.ApiMode;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.PtyPair;
import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.stream.Stream;

/** A {@link Crowd} behind a virtual XBee, on a pseudo-terminal that a gateway can open. */
public final class SerialField implements AutoCloseable {
  private static final int CHUNK_BYTES = 4096;

  private final RealScheduler scheduler = new RealScheduler("field");
  private final Crowd crowd = new Crowd(scheduler);
  private final VirtualXBee xbee = new VirtualXBee(scheduler, crowd);
  private final ExecutorService pipes = Executors.newFixedThreadPool(2);
  private final BlockingDeque<byte[]> outgoing = new LinkedBlockingDeque<>();
  private final PtyPair cable;
  private volatile boolean flooding;

  public SerialField(Path folder) {
    cable = new PtyPair(folder);
    run(
        () ->
            xbee.open(
                new ByteLink.Listener() {
                  @Override
                  public void onUp() {}

                  @Override
                  public void onBytes(byte[] bytes) {
                    // The module's answers must not wait behind a flood.
                    if (flooding) {
                      outgoing.addFirst(bytes);
                    } else {
                      outgoing.addLast(bytes);
                    }
                  }

                  @Override
                  public void onDown(String cause) {}
                }));
    pipes.submit(this::copyFromGateway);
    pipes.submit(this::copyToGateway);
  }

  public Path port() {
    return cable.gatewayEnd();
  }

  /** For use within {@link #run}. */
  public Crowd crowd() {
    return crowd;
  }

  /** For use within {@link #run}. */
  public Scheduler scheduler() {
    return scheduler;
  }

  /** For use within {@link #run}. */
  public VirtualXBee module() {
    return xbee;
  }

  /** Runs a task on the field's thread, and waits for it. */
  public void run(Runnable task) {
    scheduler.call(
        () -> {
          task.run();
          return true;
        });
  }

  /** Hands the gateway one frame, as if the module had received it. */
  public void emit(XBeeFrame frame) {
    run(() -> xbee.emit(frame));
  }

  /** Queues whole frames, which then go as fast as the other end takes them. */
  public void flood(List<byte[]> chunks) {
    flooding = true;
    outgoing.addAll(chunks);
  }

  /** Joins frames into chunks for {@link #flood}. */
  public static List<byte[]> chunks(Stream<XBeeFrame> frames) {
    List<byte[]> chunks = new ArrayList<>();
    ByteArrayOutputStream chunk = new ByteArrayOutputStream();
    frames.forEachOrdered(
        frame -> {
          chunk.writeBytes(ApiMode.ESCAPED.encode(frame));
          if (chunk.size() >= CHUNK_BYTES) {
            chunks.add(chunk.toByteArray());
            chunk.reset();
          }
        });
    chunks.add(chunk.toByteArray());
    return chunks;
  }

  @Override
  public void close() {
    scheduler.close();
    cable.close();
    pipes.shutdownNow();
  }

  private Void copyFromGateway() throws IOException {
    try (InputStream in = new FileInputStream(cable.radioEnd().toFile())) {
      byte[] buffer = new byte[CHUNK_BYTES];
      for (int length; (length = in.read(buffer)) > 0; ) {
        byte[] bytes = Arrays.copyOf(buffer, length);
        scheduler.execute(() -> xbee.write(bytes));
      }
    }
    return null;
  }

  private Void copyToGateway() throws IOException, InterruptedException {
    try (OutputStream out = new FileOutputStream(cable.radioEnd().toFile())) {
      while (true) {
        out.write(outgoing.take());
      }
    }
  }
}
