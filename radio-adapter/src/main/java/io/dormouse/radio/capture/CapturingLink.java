package io.dormouse.radio.capture;

import io.dormouse.config.settings.RadioSettings;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.spinel.SpinelSniffer;
import io.dormouse.radio.time.Scheduler;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A link that also writes the frames crossing it, both ways, to a pcap file. */
public final class CapturingLink implements ByteLink {
  private final ByteLink link;
  private final Scheduler scheduler;
  private final CaptureWriter writer;
  private final Consumer<byte[]> fromRadio;
  private final Consumer<byte[]> toRadio;

  private CapturingLink(ByteLink link, Scheduler scheduler, boolean spinel, CaptureWriter writer) {
    this.link = link;
    this.scheduler = scheduler;
    this.writer = writer;
    if (spinel) {
      fromRadio = new SpinelSniffer(this::capture)::read;
      toRadio = new SpinelSniffer(this::capture)::read;
    } else {
      XBeeSniffer sniffer = new XBeeSniffer(scheduler, this::capture);
      fromRadio = sniffer::fromRadio;
      toRadio = sniffer::toRadio;
    }
  }

  /** The link to give this radio's coordinator: {@code link} itself, unless a capture is set. */
  public static ByteLink around(ByteLink link, RadioSettings radio, Scheduler scheduler) {
    Path file = radio.capture();
    if (file == null) {
      return link;
    }
    boolean spinel = radio.type() == RadioSettings.Type.SPINEL;
    return new CapturingLink(
        link, scheduler, spinel, new CaptureWriter(file, radio.captureLimit()));
  }

  @Override
  public String name() {
    return link.name();
  }

  @Override
  public void open(Listener listener) {
    writer.start();
    link.open(
        new Listener() {
          @Override
          public void onUp() {
            listener.onUp();
          }

          @Override
          public void onBytes(byte[] bytes) {
            try {
              fromRadio.accept(bytes);
            } finally {
              listener.onBytes(bytes); // No fault of the capture may cost a reading.
            }
          }

          @Override
          public void onDown(String cause) {
            listener.onDown(cause);
          }
        });
  }

  @Override
  public void write(byte[] bytes) {
    toRadio.accept(bytes);
    link.write(bytes);
  }

  @Override
  public void reopen() {
    link.reopen();
  }

  @Override
  public void close() {
    link.close();
    writer.close();
  }

  private void capture(byte[] frame, @Nullable Integer rssiDbm, @Nullable Integer channel) {
    if (frame.length > 0) {
      writer.offer(new CapturedFrame(scheduler.now(), frame, rssiDbm, channel));
    }
  }
}
