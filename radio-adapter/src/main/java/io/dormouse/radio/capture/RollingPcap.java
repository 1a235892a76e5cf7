package io.dormouse.radio.capture;

import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A pcap file and its predecessor, "FILE.1", which together keep within a size. It carries on where
 * an earlier run stopped, and never writes over a file that is not a capture of its own kind.
 */
final class RollingPcap implements AutoCloseable {
  private final Path file;
  private final Path predecessor;
  private final long bytesPerFile;
  private @Nullable RandomAccessFile out;
  private long size;

  RollingPcap(Path file, long limitBytes) {
    this.file = file;
    predecessor = file.resolveSibling(file.getFileName() + ".1");
    bytesPerFile = limitBytes / 2;
  }

  /** Opens the file, unless it is open. */
  RandomAccessFile open() throws IOException {
    if (out != null) {
      return out;
    }
    refuseForeign(file);
    refuseForeign(predecessor);
    Path folder = file.toAbsolutePath().getParent();
    if (folder != null && !Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    size = Files.exists(file) && Files.size(file) > 0 ? wholeBytes() : 0;
    RandomAccessFile opened = new RandomAccessFile(file.toFile(), "rw");
    out = opened;
    opened.setLength(size);
    opened.seek(size);
    if (size == 0) {
      append(opened, Pcap.fileHeader());
    }
    return opened;
  }

  void write(CapturedFrame frame) throws IOException {
    byte[] packet = Pcap.encode(frame);
    open();
    if (size + packet.length > bytesPerFile) {
      close();
      Files.move(file, predecessor, StandardCopyOption.REPLACE_EXISTING);
    }
    append(open(), packet);
  }

  /** The next write opens the file again. */
  @Override
  public void close() throws IOException {
    RandomAccessFile closing = out;
    out = null;
    if (closing != null) {
      closing.close();
    }
  }

  private void append(RandomAccessFile to, byte[] bytes) throws IOException {
    to.write(bytes);
    size += bytes.length;
  }

  /** A power cut may have left half a packet, which would hide all that came after it. */
  private long wholeBytes() throws IOException {
    try (PcapReader reader = PcapReader.open(file)) {
      while (reader.next() != null) {
        // Only the length matters.
      }
      return reader.wholeBytes();
    }
  }

  private static void refuseForeign(Path path) throws IOException {
    if (Files.exists(path) && !(Files.isRegularFile(path) && isEmptyOrOurs(path))) {
      throw new IOException(path + " exists and is not a Dormouse capture; choose another name");
    }
  }

  private static boolean isEmptyOrOurs(Path path) throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      byte[] header = in.readNBytes(Pcap.FILE_HEADER_BYTES);
      return header.length == 0 || Arrays.equals(header, Pcap.fileHeader());
    }
  }
}
