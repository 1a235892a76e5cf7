package io.dormouse.gateway.sink;

import io.dormouse.gateway.journal.Entry;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts the entries that servers refuse for good, and keeps the newest of them as JSON lines. */
final class SetAside {
  private static final Logger LOG = LoggerFactory.getLogger(SetAside.class);
  private static final long LARGEST_FILE_BYTES = 2 << 20;

  private final Path file;
  private final Map<String, Long> counts = new ConcurrentHashMap<>();

  SetAside(Path dataDirectory) {
    file = dataDirectory.resolve("set-aside.jsonl");
  }

  long count(String sink) {
    return counts.getOrDefault(sink, 0L);
  }

  synchronized void add(String sink, List<Entry> entries, String reason) {
    try {
      if (file.toFile().length() > LARGEST_FILE_BYTES) {
        Files.move(
            file, file.resolveSibling("set-aside.old.jsonl"), StandardCopyOption.REPLACE_EXISTING);
      }
      Payloads payloads = new Payloads();
      try (OutputStream out =
          new BufferedOutputStream(
              Files.newOutputStream(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND))) {
        for (Entry entry : entries) {
          out.write(
              payloads.json(
                  entry,
                  Map.of(
                      "sink",
                      sink,
                      "refused_because",
                      reason,
                      "measurement",
                      LineProtocol.measurement(entry.kind()))));
          out.write('\n');
        }
      }
    } catch (IOException e) {
      LOG.debug("Cannot write {}", file, e);
    }
    long before = count(sink);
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
}
