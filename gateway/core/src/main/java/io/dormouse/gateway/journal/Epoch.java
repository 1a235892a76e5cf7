package io.dormouse.gateway.journal;

import java.util.concurrent.ThreadLocalRandom;

/**
 * Ties the database to its {@link SmallCommitFile}. Each transaction that takes the file's commits
 * in begins a new epoch, and the file then starts again under that number.
 *
 * @param previous what the file still says if the gateway stops between those two steps
 * @param needsFile whether the file may hold commits that the database lacks
 */
record Epoch(long current, long previous, boolean needsFile) {
  /** Of a database that has yet to meet its file. */
  static final Epoch NONE = new Epoch(0, 0, false);

  private static final String KEY = "small-commits";

  static Epoch after(long previous, boolean needsFile) {
    return new Epoch(ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE), previous, needsFile);
  }

  static Epoch of(Sql sql) {
    String[] words =
        new StateTable(sql).load(StateTable.NOTES).getOrDefault(KEY, "0 0 false").split(" ");
    return new Epoch(
        Long.parseLong(words[0]), Long.parseLong(words[1]), Boolean.parseBoolean(words[2]));
  }

  void writeTo(Sql sql) {
    new StateTable(sql).put(StateTable.NOTES, KEY, current + " " + previous + " " + needsFile);
  }
}
