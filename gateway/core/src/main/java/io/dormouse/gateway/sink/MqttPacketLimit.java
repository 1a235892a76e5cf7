package io.dormouse.gateway.sink;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;

/**
 * Cuts each packet from a broker to a size that fits in memory; Paho would allocate whatever a
 * header claims, up to 256 MB. Hanging up would not do, since a retained message comes again. A
 * message that was cut is still larger than any request may be, and is refused as such.
 */
final class MqttPacketLimit extends InputStream {
  private static final int MOST_BYTES = 256 * 1024;

  // A length has seven bits in each of up to four bytes, lowest first.
  private static final int DIGIT_BITS = 7;
  private static final int MORE_DIGITS = 0x80;

  private final DataInputStream broker;
  private ByteArrayInputStream packet = new ByteArrayInputStream(new byte[0]);

  MqttPacketLimit(InputStream broker) {
    this.broker = new DataInputStream(broker);
  }

  @Override
  public int read() throws IOException {
    return packet().read();
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    return packet().read(into, offset, length);
  }

  private InputStream packet() throws IOException {
    if (packet.available() == 0) {
      ByteArrayOutputStream cut = new ByteArrayOutputStream();
      cut.write(broker.readUnsignedByte());
      int length = readLength();
      byte[] kept = new byte[Math.min(length, MOST_BYTES)];
      broker.readFully(kept);
      broker.skipNBytes(length - kept.length);
      int rest = kept.length;
      for (; rest >= MORE_DIGITS; rest >>= DIGIT_BITS) {
        cut.write(rest | MORE_DIGITS);
      }
      cut.write(rest);
      cut.writeBytes(kept);
      packet = new ByteArrayInputStream(cut.toByteArray());
    }
    return packet;
  }

  private int readLength() throws IOException {
    int length = 0;
    for (int shift = 0; shift < 4 * DIGIT_BITS; shift += DIGIT_BITS) {
      int digit = broker.readUnsignedByte();
      length |= (digit & ~MORE_DIGITS) << shift;
      if (digit < MORE_DIGITS) {
        return length;
      }
    }
    throw new IOException("the server's answer is not valid MQTT");
  }
}
