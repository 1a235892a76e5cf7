package io.dormouse.radio.spinel;

import io.dormouse.radio.mac.MacFrameSink;

/** Picks the MAC frames out of one direction of a serial line to or from an RCP. */
public final class SpinelSniffer {
  private final SpinelReader reader = new SpinelReader(this::onFrame, text -> {}, cause -> {});
  private final MacFrameSink listener;

  public SpinelSniffer(MacFrameSink listener) {
    this.listener = listener;
  }

  /** Takes bytes cut anywhere. */
  public void read(byte[] bytes) {
    reader.read(bytes);
  }

  private void onFrame(SpinelFrame frame) {
    ValueReader in = frame.read();
    if (frame.is(SpinelFrame.SET, Property.STREAM_RAW)) {
      listener.onFrame(RawStream.frame(in), null, in.u8());
    } else if (frame.is(SpinelFrame.IS, Property.STREAM_RAW)) {
      RawStream.Reception heard = RawStream.reception(in);
      if (heard.error() == 0) {
        listener.onFrame(heard.frame(), heard.rssiDbm(), heard.channel());
      }
    }
  }
}
