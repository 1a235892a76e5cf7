package io.dormouse.radio.xbee;

/** A big-endian number at a fixed place in a frame. */
public enum FrameField {
  /** Pairs a reply with its request. Zero asks for no reply. */
  FRAME_ID(1),
  ADDR64(8),
  ADDR16(2),
  /** In −dBm. */
  RSSI(1),
  RADIUS(1),
  OPTIONS(1),
  /** Two ASCII characters. */
  COMMAND(2),
  STATUS(1),
  RETRIES(1),
  DISCOVERY(1),
  SRC_ENDPOINT(1),
  DST_ENDPOINT(1),
  CLUSTER(2),
  PROFILE(2);

  private final int bytes;

  FrameField(int bytes) {
    this.bytes = bytes;
  }

  public int bytes() {
    return bytes;
  }
}
