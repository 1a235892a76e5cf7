package io.dormouse.radio.spinel;

import io.dormouse.radio.mac.MacFrame;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The layouts of {@link Property#STREAM_RAW}, in which MAC frames cross the serial line. */
final class RawStream {
  private static final int CSMA_BACKOFFS = 4;
  private static final int RETRIES = 3;

  /** Stands for "not measured" in an RSSI, and for "as set before" in a power. */
  private static final int NO_DBM = 127;

  private RawStream() {}

  /**
   * A frame that the radio heard.
   *
   * @param frame without its check sequence
   * @param error OpenThread's code for a failed reception, or 0
   */
  record Reception(byte[] frame, @Nullable Integer rssiDbm, int channel, int lqi, int error) {}

  static SpinelFrame transmit(byte[] frame, int channel) {
    return SpinelFrame.set(
        Property.STREAM_RAW,
        new ValueWriter()
            .block(Arrays.copyOf(frame, frame.length + MacFrame.FCS_BYTES))
            .u8(channel)
            .u8(CSMA_BACKOFFS)
            .u8(RETRIES)
            .u8(1) // with CSMA
            .u8(0) // header not updated
            .u8(0) // no retransmission
            .u8(0) // security not processed
            .u32(0) // no delay
            .u32(0) // from no base time
            .u8(channel) // on which to listen afterwards
            .u8(NO_DBM));
  }

  static Reception reception(ValueReader in) {
    byte[] frame = frame(in);
    int rssi = in.i8();
    in.i8(); // noise floor
    in.u16(); // flags
    ValueReader phy = new ValueReader(in.block());
    int error = new ValueReader(in.block()).packed();
    return new Reception(frame, rssi == NO_DBM ? null : rssi, phy.u8(), phy.u8(), error);
  }

  /**
   * The frame with which both layouts start. Its check sequence is dropped unread: on the way out
   * it is a placeholder, and on the way in the radio has checked it and may have written over it.
   */
  static byte[] frame(ValueReader in) {
    byte[] psdu = in.block();
    return Arrays.copyOf(psdu, Math.max(0, psdu.length - MacFrame.FCS_BYTES));
  }
}
