package io.dormouse.gateway.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.math.BigInteger;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The rows on the pages of a SQLite file and its write-ahead log, read without SQLite, which gives
 * up on all that lies below a damaged page. The layout is that of SQLite's "Database File Format".
 * Both files are held open, so they can be read even after someone has deleted them.
 *
 * <p>Close this only after SQLite has closed the file, as closing drops the process's locks on it.
 */
final class DatabasePages implements AutoCloseable {
  private static final int PAGE = Database.PAGE_BYTES;
  private static final int WAL_HEADER_BYTES = 32;
  private static final int FRAME_HEADER_BYTES = 24;
  private static final int INDEX_INTERIOR = 2;
  private static final int INDEX_LEAF = 10;
  private static final int TABLE_LEAF = 13;

  private final HeldFile database;
  private final HeldFile wal;

  /** Where in the log the newest version of a page is. */
  private final Map<Long, Long> frames = new HashMap<>();

  private long pageCount;

  /**
   * A row of any table, perhaps garbled or deleted.
   *
   * @param id 0 in a table without row ids
   * @param types a letter for each column: n for null, i for an integer, t for text, b for a blob
   * @param values those that are not null
   */
  record Row(long page, long id, String types, List<Object> values) {}

  DatabasePages(Path file) throws IOException {
    database = new HeldFile(file);
    wal = new HeldFile(DurableFiles.sibling(file, "-wal"));
  }

  /**
   * Throws if either file has been deleted or replaced, or cut short since {@link #noteLengths}.
   */
  void checkInPlace() {
    database.checkInPlace();
    wal.checkInPlace();
  }

  /** For after SQLite has written, since it shortens the files too. */
  void noteLengths() {
    database.noteLength();
    wal.noteLength();
  }

  /** The header's {@code application_id} in the file itself, whatever the write-ahead log says. */
  int applicationId() {
    return database.read(68, Integer.BYTES).getInt();
  }

  void forEachRow(Consumer<Row> reader) throws IOException {
    indexFrames();
    long inDatabase = database.length() / PAGE + 1;
    LongStream.concat(
            LongStream.rangeClosed(2, inDatabase),
            frames.keySet().stream()
                .mapToLong(page -> page)
                .filter(page -> page > inDatabase)
                .sorted())
        .filter(page -> page <= pageCount)
        .forEach(page -> readRows(page, reader));
  }

  /** By the pointer map, which has five bytes for each of the pages that follow it. */
  boolean isFree(long page) {
    long map = page - (page - 2) % (PAGE / 5 + 1);
    return page > map && read(map).get((int) (page - map - 1) * 5) == 2;
  }

  @Override
  public void close() throws IOException {
    try (database) {
      wal.close();
    }
  }

  /** The log's salt marks its frames. The first one that comes twice in a row is no garbage. */
  private void indexFrames() throws IOException {
    pageCount = database.length() / PAGE + 1;
    long before = wal.read(0, WAL_HEADER_BYTES).getLong(16);
    long salt = 0;
    for (long at = WAL_HEADER_BYTES; at < wal.length(); at += FRAME_HEADER_BYTES + PAGE) {
      ByteBuffer header = wal.read(at, FRAME_HEADER_BYTES);
      long page = header.getInt(0);
      long found = header.getLong(8);
      boolean isFill = found == header.getLong(16);
      salt = salt == 0 && found == before && !isFill ? found : salt;
      before = found;
      if (found == salt && page > 0) {
        frames.put(page, at + FRAME_HEADER_BYTES);
        pageCount = header.getInt(4) > 0 ? header.getInt(4) : Math.max(pageCount, page);
      }
    }
  }

  private ByteBuffer read(long page) {
    Long frame = frames.get(page);
    return frame == null ? database.read((page - 1) * PAGE, PAGE) : wal.read(frame, PAGE);
  }

  private void readRows(long number, Consumer<Row> reader) {
    ByteBuffer page = read(number);
    int type = page.get(0);
    int pointers = type == INDEX_INTERIOR ? 12 : 8;
    int cells = page.getChar(3);
    if ((type == TABLE_LEAF || type == INDEX_LEAF || type == INDEX_INTERIOR)
        && pointers + 2 * cells < PAGE) {
      for (int cell = 0; cell < cells; cell++) {
        int start = page.getChar(pointers + 2 * cell) + (type == INDEX_INTERIOR ? 4 : 0);
        rowAt(number, page, start, type == TABLE_LEAF).ifPresent(reader);
      }
    }
  }

  private Optional<Row> rowAt(long number, ByteBuffer page, int start, boolean hasId) {
    try {
      long length = varint(page.position(start));
      long id = hasId ? varint(page) : 0;
      ByteBuffer header = payload(page, length, hasId ? PAGE - 35 : (PAGE - 12) * 64 / 255 - 23);
      int headerBytes = (int) varint(header);
      ByteBuffer body = header.duplicate().position(headerBytes);
      StringBuilder types = new StringBuilder();
      List<Object> values = new ArrayList<>();
      while (header.position() < headerBytes) {
        long type = varint(header);
        types.append(type == 0 ? 'n' : type < 12 ? 'i' : type % 2 == 0 ? 'b' : 't');
        if (type != 0) {
          values.add(value(type, body));
        }
      }
      return Optional.of(new Row(number, id, types.toString(), values));
    } catch (BufferUnderflowException
        | IllegalArgumentException
        | IndexOutOfBoundsException garbled) {
      return Optional.empty();
    }
  }

  /** What does not fit a cell follows on a chain of pages, each of which names the next. */
  private ByteBuffer payload(ByteBuffer cell, long length, int mostInCell) {
    int least = (PAGE - 12) * 32 / 255 - 23;
    long fitting = least + (length - least) % (PAGE - 4);
    long inCell = length <= mostInCell ? length : fitting <= mostInCell ? fitting : least;
    ByteArrayOutputStream payload = new ByteArrayOutputStream();
    payload.writeBytes(take(cell, inCell));
    Set<Integer> seen = new HashSet<>();
    for (int next = inCell < length ? cell.getInt() : 0; payload.size() < length; ) {
      if (next <= 0 || next > pageCount || !seen.add(next)) {
        throw new BufferUnderflowException();
      }
      ByteBuffer page = read(next);
      next = page.getInt();
      payload.writeBytes(take(page, Math.min(page.remaining(), length - payload.size())));
    }
    return ByteBuffer.wrap(payload.toByteArray());
  }

  private static Object value(long type, ByteBuffer body) {
    if (type >= 12) {
      byte[] bytes = take(body, (type - 12) / 2);
      return type % 2 == 0 ? bytes : new String(bytes, UTF_8);
    }
    return type >= 8
        ? type - 8
        : new BigInteger(take(body, type < 5 ? type : 2 * type - 4)).longValue();
  }

  private static byte[] take(ByteBuffer from, long length) {
    if (length < 0 || length > from.remaining()) {
      throw new BufferUnderflowException();
    }
    byte[] bytes = new byte[(int) length];
    from.get(bytes);
    return bytes;
  }

  /** Seven bits a byte, most significant first, and all eight of a ninth. */
  private static long varint(ByteBuffer from) {
    long value = 0;
    for (int i = 0; i < 8; i++) {
      byte next = from.get();
      value = value << 7 | (next & 0x7F);
      if (next >= 0) {
        return value;
      }
    }
    return value << 8 | (from.get() & 0xFF);
  }

  /** A file that was opened under a name. Where it is missing or unreadable, it reads as zeros. */
  private static final class HeldFile implements Closeable {
    private final Path path;
    private final @Nullable RandomAccessFile file;
    private final @Nullable Object identity;
    private long notedLength;

    HeldFile(Path path) throws IOException {
      this.path = path;
      file = Files.exists(path) ? new RandomAccessFile(path.toFile(), "r") : null;
      identity = file == null ? null : attributes().fileKey();
    }

    long length() throws IOException {
      return file == null ? 0 : file.length();
    }

    ByteBuffer read(long position, int length) {
      byte[] bytes = new byte[length];
      try {
        if (file != null) {
          file.seek(position);
          file.readFully(bytes);
        }
      } catch (IOException e) {
        LoggerFactory.getLogger(DatabasePages.class).debug("Cannot read {} at {}", path, position);
      }
      return ByteBuffer.wrap(bytes);
    }

    void noteLength() {
      notedLength = path.toFile().length();
    }

    void checkInPlace() {
      try {
        BasicFileAttributes now = attributes();
        if (!Objects.equals(now.fileKey(), identity) || now.size() < notedLength) {
          throw JournalException.corrupt(
              path.getFileName() + " was replaced or cut short while in use");
        }
      } catch (NoSuchFileException e) {
        throw JournalException.corrupt(path.getFileName() + " was deleted while in use");
      } catch (IOException e) {
        throw new JournalException(e.toString(), e);
      }
    }

    @Override
    public void close() throws IOException {
      if (file != null) {
        file.close();
      }
    }

    private BasicFileAttributes attributes() throws IOException {
      return Files.readAttributes(path, BasicFileAttributes.class);
    }
  }
}
