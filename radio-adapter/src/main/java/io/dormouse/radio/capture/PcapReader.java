package io.dormouse.radio.capture;

import io.dormouse.config.BadInputException;
import io.dormouse.radio.mac.MacFrame;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a pcap file of 802.15.4 frames, ours or a sniffer's, one packet at a time. */
final class PcapReader implements AutoCloseable {
  private static final int MAGIC_NANOSECONDS = 0xA1B23C4D;
  private static final int MAGIC_PCAPNG = 0x0A0D0D0A;
  private static final int LINK_WITH_FCS = 195;
  private static final int LINK_WITHOUT_FCS = 230;

  private final Path file;
  private final InputStream in;
  private final ByteOrder order;
  private final long nanosPerTick;
  private final int linkType;
  private long wholeBytes = Pcap.FILE_HEADER_BYTES;
  private boolean cutShort;

  private PcapReader(Path file, InputStream in) throws IOException {
    this.file = file;
    this.in = in;
    byte[] bytes = in.readNBytes(Pcap.FILE_HEADER_BYTES);
    ByteBuffer header = ByteBuffer.wrap(Arrays.copyOf(bytes, Pcap.FILE_HEADER_BYTES));
    if (header.getInt(0) == MAGIC_PCAPNG) {
      throw new BadInputException(
          "%s is a pcapng file: convert it with 'editcap -F pcap %s out.pcap'"
              .formatted(file, file));
    }
    order = isMagic(header.getInt(0)) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    int magic = header.order(order).getInt(0);
    if (bytes.length < Pcap.FILE_HEADER_BYTES || !isMagic(magic)) {
      throw new BadInputException(file + " is not a pcap file");
    }
    nanosPerTick = magic == MAGIC_NANOSECONDS ? 1 : 1000;
    linkType = header.getInt(20) & 0xFFFF;
    if (linkType != Pcap.LINK_TAP && linkType != LINK_WITH_FCS && linkType != LINK_WITHOUT_FCS) {
      throw new BadInputException(
          "%s holds link type %d, not IEEE 802.15.4 (195, 230 or 283)".formatted(file, linkType));
    }
  }

  /** Throws a {@link BadInputException} if the file is of another kind. */
  static PcapReader open(Path file) throws IOException {
    InputStream in = new BufferedInputStream(Files.newInputStream(file));
    try {
      return new PcapReader(file, in);
    } catch (IOException | BadInputException e) {
      in.close();
      throw e;
    }
  }

  /** Null at the end, or where the file is cut short or damaged. */
  @Nullable CapturedFrame next() throws IOException {
    byte[] head = in.readNBytes(Pcap.RECORD_HEADER_BYTES);
    cutShort = head.length > 0;
    if (head.length < Pcap.RECORD_HEADER_BYTES) {
      return null;
    }
    ByteBuffer header = ByteBuffer.wrap(head).order(order);
    long seconds = Integer.toUnsignedLong(header.getInt());
    long nanos = Integer.toUnsignedLong(header.getInt()) * nanosPerTick;
    int length = header.getInt();
    if (length <= 0 || length > Pcap.LONGEST_PACKET_BYTES) {
      return null;
    }
    byte[] packet = in.readNBytes(length);
    if (packet.length < length) {
      return null;
    }
    cutShort = false;
    wholeBytes += Pcap.RECORD_HEADER_BYTES + length;
    Instant time = Instant.ofEpochSecond(seconds, nanos);
    // A packet that was cut to a snap length, or whose header makes no sense, has no frame to give.
    CapturedFrame unreadable = new CapturedFrame(time, new byte[0], null, null);
    try {
      return header.getInt() > length ? unreadable : unwrap(time, packet);
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      return unreadable;
    }
  }

  /** The length of the file up to the end of the last packet read. */
  long wholeBytes() {
    return wholeBytes;
  }

  /** Says why reading stopped before the end of the file, if it did. */
  Optional<String> damage() {
    return cutShort
        ? Optional.of(file + " is cut short or damaged after byte " + wholeBytes)
        : Optional.empty();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private CapturedFrame unwrap(Instant time, byte[] packet) {
    int start = 0;
    int fcsBytes = linkType == LINK_WITH_FCS ? MacFrame.FCS_BYTES : 0;
    Integer rssiDbm = null;
    Integer channel = null;
    if (linkType == Pcap.LINK_TAP) {
      ByteBuffer tap = ByteBuffer.wrap(packet).order(ByteOrder.LITTLE_ENDIAN);
      start = tap.getInt() >>> 16;
      tap.limit(start);
      while (tap.hasRemaining()) {
        short type = tap.getShort();
        int padded = (Short.toUnsignedInt(tap.getShort()) + 3) & ~3;
        int next = tap.position() + padded;
        switch (type) {
          case Pcap.TAP_FCS_TYPE -> fcsBytes = 2 * (tap.get() & 3);
          case Pcap.TAP_RSS -> rssiDbm = Math.round(tap.getFloat());
          case Pcap.TAP_CHANNEL -> channel = Short.toUnsignedInt(tap.getShort());
          default -> {}
        }
        tap.position(next);
      }
    }
    byte[] frame = Arrays.copyOfRange(packet, start, packet.length - fcsBytes);
    return new CapturedFrame(time, frame, rssiDbm, channel);
  }

  private static boolean isMagic(int word) {
    return word == Pcap.MAGIC_MICROSECONDS || word == MAGIC_NANOSECONDS;
  }
}
