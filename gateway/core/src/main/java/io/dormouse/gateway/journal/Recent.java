package io.dormouse.gateway.journal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Small commits on their way into the database. For SQLite to make a few reports durable takes five
 * pages and the file's metadata; here it takes one block, written in place. Once this file is full,
 * all that it holds goes into the database in one transaction.
 *
 * <p>That transaction names a new epoch, and only records of the database's epoch count. So a
 * record is replayed once at most, and never into another database.
 */
final class Recent implements AutoCloseable {
  static final String FILE_NAME = "journal.db-recent";

  private static final Logger LOG = LoggerFactory.getLogger(Recent.class);
  private static final String EPOCH = "epoch";
  private static final int BLOCK_BYTES = 4096;

  private final Path file;
  private @Nullable FileChannel channel;
  private long lengthBytes;
  private long epoch;
  private long position;

  Recent(Path database) {
    file = database.resolveSibling(FILE_NAME);
  }

  /** The content of the file beside a database, for {@link #replay}. */
  static byte[] read(Path database) {
    Path file = database.resolveSibling(FILE_NAME);
    try {
      return Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
    } catch (IOException e) {
      throw new JournalException("cannot read " + file + ": " + e, e);
    }
  }

  /** Puts into a database the commits that it lacks, up to the first that is torn or stale. */
  static void replay(byte[] content, Sql sql) {
    long epoch =
        Long.parseLong(new StateTable(sql).load(Housekeeper.NOTES).getOrDefault(EPOCH, "0"));
    Changes changes = new Changes();
    sql.transaction(
        () -> {
          ByteBuffer rest = ByteBuffer.wrap(content);
          for (ByteBuffer record; (record = next(rest)) != null && record.getLong() == epoch; ) {
            for (Lane lane : Lane.ALL) {
              new Log(sql, lane)
                  .append(new Run(record.getLong(), Packed.split(Bytes.sized(record))));
            }
            changes.putPacked(Bytes.sized(record));
            newEpoch(changes);
          }
          new StateTable(sql).append(changes);
        });
  }

  /** Adds a new epoch to the changes of a transaction, and returns it. */
  static long newEpoch(Changes changes) {
    long epoch = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
    changes.put(Housekeeper.NOTES, EPOCH, Long.toString(epoch));
    return epoch;
  }

  /** The database has it all, so the file starts again. */
  void restart(long newEpoch) {
    epoch = newEpoch;
    position = 0;
  }

  /** Makes a commit durable, or returns false if it is the database's turn. */
  boolean append(List<Run> runs, Changes changes, long capacityBytes) {
    if (position + runs.stream().mapToLong(Run::bytes).sum() > capacityBytes) {
      return false;
    }
    Bytes body = new Bytes().putLong(epoch);
    for (Run run : runs) {
      Bytes block = new Bytes();
      run.entries().forEach(entry -> entry.addTo(block));
      body.putLong(run.first()).putSized(block.takeChecked());
    }
    byte[] checked = body.putSized(changes.pack()).takeChecked();
    ByteBuffer record =
        ByteBuffer.allocate(Integer.BYTES + checked.length)
            .putInt(checked.length)
            .put(checked)
            .flip();
    if (position + record.remaining() > capacityBytes) {
      return false;
    }
    try {
      FileChannel out = channel(capacityBytes);
      while (record.hasRemaining()) {
        position += out.write(record, position);
      }
      out.force(false);
      return true;
    } catch (IOException e) {
      LOG.debug("Cannot write {}", file, e);
      return false;
    }
  }

  @Override
  public void close() {
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      LOG.debug("Cannot close {}", file, e);
    }
  }

  /** The file is given its full length first, so that later writes change no metadata. */
  private FileChannel channel(long capacityBytes) throws IOException {
    if (channel == null || (position == 0 && capacityBytes != lengthBytes)) {
      close();
      lengthBytes = capacityBytes;
      channel =
          FileChannel.open(
              file,
              StandardOpenOption.CREATE,
              StandardOpenOption.WRITE,
              StandardOpenOption.TRUNCATE_EXISTING);
      for (long at = 0; at < capacityBytes; at += BLOCK_BYTES) {
        channel.write(ByteBuffer.allocate(BLOCK_BYTES), at);
      }
      channel.force(true);
    }
    return channel;
  }

  private static @Nullable ByteBuffer next(ByteBuffer rest) {
    int length = rest.remaining() < Integer.BYTES ? 0 : rest.getInt();
    if (length <= 0 || length > rest.remaining()) {
      return null;
    }
    byte[] record = new byte[length];
    rest.get(record);
    return Bytes.isIntact(record) ? Bytes.checked(record) : null;
  }
}
