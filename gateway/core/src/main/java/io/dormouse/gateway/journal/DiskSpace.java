package io.dormouse.gateway.journal;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The journal's share of the file system, with a reserve for the day that something fills it. */
final class DiskSpace {
  static final String RESERVE_NAME = "journal.reserve";

  private static final Logger LOG = LoggerFactory.getLogger(DiskSpace.class);

  private final File database;
  private final File wal;
  private final File smallCommits;
  private final File reserve;
  private long reservedBytes;

  DiskSpace(Path database) {
    this.database = database.toFile();
    this.wal = new File(database + "-wal");
    this.smallCommits = database.resolveSibling(SmallCommitFile.FILE_NAME).toFile();
    this.reserve = database.resolveSibling(RESERVE_NAME).toFile();
    this.reservedBytes = reserve.length();
  }

  /** All of the journal's files together. */
  long bytes() {
    return database.length() + wal.length() + smallCommits.length() + reserve.length();
  }

  long walBytes() {
    return wal.length();
  }

  /** What the tables may take without filling the disk. Their file grows into what is free. */
  long roomForTables(SizeBudget budget) {
    long free = database.getUsableSpace();
    if (reservedBytes != budget.reserveBytes()
        && free + reservedBytes > 3 * budget.reserveBytes()) {
      layInReserve(budget.reserveBytes());
      free = database.getUsableSpace();
    }
    long spare = Math.max(0, free - budget.walBytes());
    return Math.max(budget.segmentBytes(), database.length() + spare - 2 * budget.segmentBytes());
  }

  void releaseReserve() {
    if (reserve.delete()) {
      LOG.warn("The disk seems full; the journal has given up its reserve.");
    }
    reservedBytes = 0;
  }

  private void layInReserve(long bytes) {
    // Not zeros, which a compressing file system would not set room aside for.
    byte[] filler = new byte[64 * 1024];
    new SplittableRandom(0).nextBytes(filler);
    try (OutputStream out = new FileOutputStream(reserve)) {
      for (long left = bytes; left > 0; left -= filler.length) {
        out.write(filler, 0, (int) Math.min(left, filler.length));
      }
    } catch (IOException e) {
      LOG.warn("Cannot write {}: {}", reserve, e.getMessage());
    }
    reservedBytes = bytes;
  }
}
