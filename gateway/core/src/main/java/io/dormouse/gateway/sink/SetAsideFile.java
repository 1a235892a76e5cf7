package io.dormouse.gateway.sink;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.dormouse.gateway.journal.Entry;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts the entries that servers refuse for good, and keeps the newest of them as JSON lines. The
 * log tells of any that it cannot keep.
 */
final class SetAsideFile {
  private static final Logger LOG = LoggerFactory.getLogger(SetAsideFile.class);
  private static final long LARGEST_FILE_BYTES = 2 << 20;

  private final Path file;
  private final Map<String, Long> counts = new ConcurrentHashMap<>();
  private final Map<String, Long> grownAtNanos = new ConcurrentHashMap<>();

  SetAsideFile(Path dataDirectory) {
    file = dataDirectory.resolve("set-aside.jsonl");
  }

  long count(String sink) {
    return counts.getOrDefault(sink, 0L);
  }

  boolean hasGrownLately(String sink) {
    Long grownAt = grownAtNanos.get(sink);
    return grownAt != null && System.nanoTime() - grownAt < TimeUnit.HOURS.toNanos(1);
  }

  synchronized void add(String sink, List<Entry> entries, String reason) {
    try {
      rollOverIfFull();
      append(sink, entries, reason);
    } catch (IOException e) {
      // Holding them back would stall the sink, and on a full disk cost good entries as well.
      Entry first = entries.get(0);
      LOG.error(
          "Cannot write {} ({}). {} entries that {} has refused are left out of it, starting with"
              + " the {} of {} with entry_id {}. They were refused because: {}",
          file,
          e,
          entries.size(),
          sink,
          LineProtocol.measurement(first.kind()),
          first.node() == null ? "the gateway" : first.node(),
          EntryJson.id(first),
          reason);
    }
    long before = count(sink);
    grownAtNanos.put(sink, System.nanoTime());
    counts.put(sink, before + entries.size());
    // The log grows only as the count doubles.
    if (Long.highestOneBit(count(sink)) > Long.highestOneBit(before)) {
      LOG.warn(
          "{} has refused {} entries for good; see {}. The last: {}",
          sink,
          count(sink),
          file,
          reason);
    }
  }

  private void rollOverIfFull() throws IOException {
    if (file.toFile().length() > LARGEST_FILE_BYTES) {
      Path old = file.resolveSibling("set-aside.old.jsonl");
      long deleted = 0;
      if (Files.exists(old)) {
        try (Stream<String> lines = Files.lines(old, ISO_8859_1)) {
          deleted = lines.count();
        } catch (UncheckedIOException e) {
          throw e.getCause();
        }
      }
      Files.move(file, old, StandardCopyOption.REPLACE_EXISTING);
      LOG.warn("{} is full and becomes {}, which deletes {} older entries.", file, old, deleted);
    }
  }

  /** Syncs, since the cursor moves past these entries next. */
  private void append(String sink, List<Entry> entries, String reason) throws IOException {
    EntryJson json = new EntryJson();
    try (FileOutputStream stream = new FileOutputStream(file.toFile(), true)) {
      OutputStream out = new BufferedOutputStream(stream);
      for (Entry entry : entries) {
        String measurement = LineProtocol.measurement(entry.kind());
        out.write(
            json.of(
                entry,
                Map.of("sink", sink, "refused_because", reason, "measurement", measurement)));
        out.write('\n');
      }
      out.flush();
      stream.getFD().sync();
    }
  }
}
