package io.dormouse.gateway.journal;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Small commits on their way into the database. For SQLite to make a few reports durable takes
 * several pages and the file's metadata; here it takes one block, written in place. Once this file
 * is full, all that it holds goes into the database in one transaction.
 *
 * <p>Every sector has a checksum, also where it holds nothing. That tells the one write that a
 * power cut may tear from damage anywhere else.
 */
final class SmallCommitFile {
  static final String FILE_NAME = "journal.db-recent";

  /** The epoch of a sector that has never held a commit. */
  static final long BLANK = 0;

  private static final Logger LOG = LoggerFactory.getLogger(SmallCommitFile.class);
  private static final int BLOCK_BYTES = 4096;
  private static final int SECTOR_BYTES = 512;

  /** What a sector's head of 20 bytes and its checksum leave. */
  private static final int PAYLOAD_BYTES = SECTOR_BYTES - 24;

  private final Path file;
  private long epoch = BLANK;
  private int sectors;
  private int next;

  /**
   * @param sectors how many the file has
   * @param start the first sector of the commit that this is a part of
   * @param end the sector after that commit's last
   */
  private record Sector(long epoch, int sectors, int start, int end, ByteBuffer payload) {
    static @Nullable Sector at(byte[] content, int index) {
      int from = Math.min(index * SECTOR_BYTES, content.length);
      byte[] sector = Arrays.copyOfRange(content, from, from + SECTOR_BYTES);
      ByteBuffer in = ByteBuffer.wrap(sector, 0, SECTOR_BYTES - Integer.BYTES);
      return Bytes.isIntact(sector, 0)
          ? new Sector(in.getLong(), in.getInt(), in.getInt(), in.getInt(), in)
          : null;
    }
  }

  /**
   * What a file holds.
   *
   * @param commits every whole one, also beyond damage
   * @param unreadable whether no sector is intact, as when there is no file
   */
  record Content(long epoch, List<Commit> commits, boolean damaged, boolean unreadable) {}

  SmallCommitFile(Path database) {
    file = database.resolveSibling(FILE_NAME);
  }

  static byte[] read(Path database) {
    Path file = database.resolveSibling(FILE_NAME);
    try {
      return Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
    } catch (IOException e) {
      throw new JournalException("cannot read " + file + ": " + e, e);
    }
  }

  /**
   * @param likelyEpoch for a file whose first sector cannot say
   */
  static long epochOf(byte[] content, long likelyEpoch) {
    Sector first = Sector.at(content, 0);
    return first == null ? likelyEpoch : first.epoch;
  }

  static Content parse(byte[] content, long likelyEpoch) {
    NavigableMap<Integer, Sector> intact = new TreeMap<>();
    for (int index = 0; index * SECTOR_BYTES < content.length; index++) {
      intact.computeIfAbsent(index, at -> Sector.at(content, at));
    }
    long epoch = epochOf(content, likelyEpoch);
    List<Commit> commits = new ArrayList<>();
    boolean damaged = false;
    int end = 0;
    int tornEnd = 1;
    for (Map.Entry<Integer, Sector> each : intact.entrySet()) {
      Sector sector = each.getValue();
      if (epoch != BLANK && sector.epoch == epoch && each.getKey() >= end) {
        Collection<Sector> parts = intact.subMap(sector.start, sector.end).values();
        damaged |= sector.start != end;
        tornEnd = sector.end;
        if (parts.stream().filter(part -> part.epoch == epoch).count()
            == sector.end - sector.start) {
          ByteBuffer commit = ByteBuffer.allocate(parts.size() * PAYLOAD_BYTES);
          parts.forEach(part -> commit.put(part.payload));
          commits.add(Commit.unpack(commit.flip()));
          end = sector.end;
          tornEnd = end + 1;
        }
      }
    }
    int sectors = intact.isEmpty() ? 0 : intact.firstEntry().getValue().sectors;
    damaged |= intact.tailMap(tornEnd).size() < sectors - tornEnd;
    return new Content(epoch, commits, damaged, intact.isEmpty());
  }

  /** The epoch that the next transaction begins. Makes the file first, where there is none. */
  Epoch nextEpoch(boolean closing) {
    try {
      Sector first = null;
      if (Files.exists(file)) {
        try (FileChannel in = open()) {
          first = firstSector(in);
        }
      }
      if (first == null) {
        sectors = BLOCK_BYTES / SECTOR_BYTES;
        create(new byte[0]);
      }
      return Epoch.after(first == null ? BLANK : first.epoch, !closing);
    } catch (IOException e) {
      LOG.debug("Cannot prepare {}", file, e);
      return Epoch.after(epoch, false);
    }
  }

  /** The database has it all, so the file starts again, with a commit that takes no capacity. */
  void restart(Epoch begun, Commit first, long capacityBytes) {
    byte[] commit = first.pack();
    long blocks = (capacityBytes + sectorsFor(commit) * (long) SECTOR_BYTES - 1) / BLOCK_BYTES + 1;
    int wanted = (int) (blocks * BLOCK_BYTES / SECTOR_BYTES);
    epoch = begun.current();
    next = 0;
    try {
      if (sectors != wanted || Files.size(file) != wanted * (long) SECTOR_BYTES) {
        sectors = wanted;
        create(encode(commit, epoch, 0));
      } else {
        try (FileChannel out = open()) {
          write(out, commit);
        }
      }
      next = sectorsFor(commit);
    } catch (IOException e) {
      LOG.debug("Cannot start {} again", file, e);
      sectors = 0;
    }
  }

  /** Makes a commit durable, or returns false if it is the database's turn. */
  boolean append(Commit news) {
    if (news.entryBytes() > (sectors - next) * (long) PAYLOAD_BYTES) {
      return false;
    }
    byte[] commit = news.pack();
    try (FileChannel out = open()) {
      Sector first = firstSector(out);
      boolean isOurs =
          first != null && first.epoch == epoch && out.size() == sectors * (long) SECTOR_BYTES;
      if (!isOurs || next + sectorsFor(commit) > sectors) {
        return false;
      }
      if (!news.isEmpty()) {
        write(out, commit);
        next += sectorsFor(commit);
      }
      return true;
    } catch (IOException e) {
      LOG.debug("Cannot write {}", file, e);
      return false;
    }
  }

  /** By its name each time, so that nothing is written to a file that has been deleted. */
  private FileChannel open() throws IOException {
    return FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
  }

  private static @Nullable Sector firstSector(FileChannel in) throws IOException {
    ByteBuffer sector = ByteBuffer.allocate(SECTOR_BYTES);
    in.read(sector, 0);
    return Sector.at(sector.array(), 0);
  }

  private void write(FileChannel out, byte[] commit) throws IOException {
    for (ByteBuffer rest = ByteBuffer.wrap(encode(commit, epoch, next)); rest.hasRemaining(); ) {
      out.write(rest, next * (long) SECTOR_BYTES + rest.position());
    }
    out.force(false);
  }

  /** The file is given its full length at once, so that later writes change no metadata. */
  private void create(byte[] start) throws IOException {
    ByteBuffer content = ByteBuffer.allocate(sectors * SECTOR_BYTES).put(start);
    byte[] blank = encode(new byte[1], BLANK, 0);
    while (content.hasRemaining()) {
      content.put(blank);
    }
    Path fresh = DurableFiles.sibling(file, "-new");
    try (OutputStream out = new FileOutputStream(fresh.toFile())) {
      // A block at a time, or Linux may cache the file, and write it back, in larger pieces.
      for (int at = 0; at < content.capacity(); at += BLOCK_BYTES) {
        out.write(content.array(), at, BLOCK_BYTES);
      }
    } catch (IOException e) {
      Files.deleteIfExists(fresh);
      throw e;
    }
    DurableFiles.putInPlace(fresh, file);
  }

  private byte[] encode(byte[] commit, long ofEpoch, int start) {
    int count = sectorsFor(commit);
    byte[] padded = Arrays.copyOf(commit, count * PAYLOAD_BYTES);
    ByteBuffer out = ByteBuffer.allocate(count * SECTOR_BYTES);
    for (int at = 0; at < padded.length; at += PAYLOAD_BYTES) {
      out.putLong(ofEpoch).putInt(sectors).putInt(start).putInt(start + count);
      out.put(padded, at, PAYLOAD_BYTES);
      int length = SECTOR_BYTES - Integer.BYTES;
      out.putInt(Bytes.checksum(out.array(), out.position() - length, length));
    }
    return out.array();
  }

  private static int sectorsFor(byte[] commit) {
    return (commit.length + PAYLOAD_BYTES - 1) / PAYLOAD_BYTES;
  }
}
