package io.dormouse.gateway.journal;

/** How the size limit is shared out. Every amount of work is a multiple of one segment. */
record SizeBudget(long limitBytes) {
  private static final long LARGEST_SEGMENT_BYTES = 2 << 20;

  /** The file of small commits also holds the essential maps, and ends on a whole block. */
  private static final long SMALL_COMMIT_SLACK_BYTES = 8 * 1024;

  long segmentBytes() {
    return Math.min(LARGEST_SEGMENT_BYTES, limitBytes / 64);
  }

  /** This much is committed without waiting for more. */
  long commitBytes() {
    return segmentBytes() / 4;
  }

  /** Small commits gather outside the database until there is this much of them. */
  long smallCommitBytes() {
    return Math.min(128 * 1024, commitBytes());
  }

  /** With this much uncommitted, the loop waits for the disk. */
  long bufferBytes() {
    return segmentBytes();
  }

  /** The room for the write-ahead log. */
  long walBytes() {
    return 4 * segmentBytes();
  }

  /** Disk space that is held in a file of its own, and given up when the disk is full. */
  long reserveBytes() {
    return 4 * segmentBytes();
  }

  /** What the tables may take, which leaves room for one commit and one filing on top. */
  long tableBytes() {
    long besideThem = walBytes() + reserveBytes() + smallCommitBytes() + SMALL_COMMIT_SLACK_BYTES;
    return limitBytes - besideThem - 4 * segmentBytes();
  }
}
