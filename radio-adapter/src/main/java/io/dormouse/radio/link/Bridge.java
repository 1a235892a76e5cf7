package io.dormouse.radio.link;

import io.dormouse.radio.ByteLink;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Joins two links, so as to serve a virtual radio on a serial device. */
public final class Bridge implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Bridge.class);

  private final ByteLink radio;
  private final ByteLink device;

  /** Opens both links. Call it on the thread of the scheduler that they share. */
  public Bridge(ByteLink radio, ByteLink device) {
    this.radio = radio;
    this.device = device;
    device.open(new Forward(radio));
    radio.open(new Forward(device));
  }

  @Override
  public void close() {
    radio.close();
    device.close();
  }

  private record Forward(ByteLink to) implements ByteLink.Listener {
    @Override
    public void onUp() {}

    @Override
    public void onBytes(byte[] bytes) {
      to.write(bytes);
    }

    @Override
    public void onDown(String cause) {
      LOG.warn("{}", cause);
    }
  }
}
