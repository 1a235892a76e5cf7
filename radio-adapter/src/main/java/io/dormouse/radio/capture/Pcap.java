package io.dormouse.radio.capture;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.temporal.ChronoField;

/** The pcap format, with the IEEE 802.15.4 TAP header that carries RSSI and channel. */
final class Pcap {
  static final int MAGIC_MICROSECONDS = 0xA1B2C3D4;
  static final int FILE_HEADER_BYTES = 24;
  static final int RECORD_HEADER_BYTES = 16;
  static final int LONGEST_PACKET_BYTES = 0xFFFF;
  static final int LINK_TAP = 283;

  static final short TAP_FCS_TYPE = 0;
  static final short TAP_RSS = 1;
  static final short TAP_CHANNEL = 3;

  private static final int TAP_HEADER_BYTES = 4;
  private static final int TAP_FIELD_BYTES = 8;

  private Pcap() {}

  static byte[] fileHeader() {
    return ByteBuffer.allocate(FILE_HEADER_BYTES)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(MAGIC_MICROSECONDS)
        .putShort((short) 2) // version 2.4
        .putShort((short) 4)
        .putLong(0) // reserved
        .putInt(LONGEST_PACKET_BYTES)
        .putInt(LINK_TAP)
        .array();
  }

  static byte[] encode(CapturedFrame captured) {
    Integer rssiDbm = captured.rssiDbm();
    Integer channel = captured.channel();
    int fields = 1 + (rssiDbm == null ? 0 : 1) + (channel == null ? 0 : 1);
    int tapBytes = TAP_HEADER_BYTES + fields * TAP_FIELD_BYTES;
    int packetBytes = tapBytes + captured.frame().length;
    ByteBuffer out =
        ByteBuffer.allocate(RECORD_HEADER_BYTES + packetBytes).order(ByteOrder.LITTLE_ENDIAN);
    out.putInt((int) captured.time().getEpochSecond())
        .putInt(captured.time().get(ChronoField.MICRO_OF_SECOND))
        .putInt(packetBytes)
        .putInt(packetBytes);
    // Each field is a type, a length and a value that is padded to four bytes.
    out.putShort((short) 0).putShort((short) tapBytes);
    out.putShort(TAP_FCS_TYPE).putShort((short) 1).putInt(0);
    if (rssiDbm != null) {
      out.putShort(TAP_RSS).putShort((short) Float.BYTES).putFloat(rssiDbm.floatValue());
    }
    if (channel != null) {
      out.putShort(TAP_CHANNEL).putShort((short) 3).putInt(channel);
    }
    return out.put(captured.frame()).array();
  }
}
