package io.dormouse.gateway.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Samples;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SetAsideFileTest {
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

  @TempDir Path folder;

  private static String logOf(Runnable task) {
    PrintStream err = System.err;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      task.run();
    } finally {
      System.setErr(err);
    }
    return log.toString(UTF_8);
  }

  @Test
  void anEntryThatCannotBeKeptIsNamedInTheLog() throws IOException {
    Files.createDirectory(folder.resolve("set-aside.jsonl"));
    SetAsideFile file = new SetAsideFile(folder);

    assertThat(logOf(() -> file.add("influx", List.of(Samples.reading(NOW, 42, 1)), "too odd")))
        .contains("Cannot write", "reading of 002a with entry_id 1767225600000000000", "too odd");
    assertThat(file.count("influx")).isOne();
  }

  @Test
  void theLogCountsWhatARollOverDeletes() {
    SetAsideFile file = new SetAsideFile(folder);
    List<Entry> full = Collections.nCopies(3, Samples.alert(NOW, "x".repeat(1 << 20)));
    file.add("mqtt", full, "too large");
    file.add("mqtt", full, "too large");

    assertThat(logOf(() -> file.add("mqtt", full, "too large")))
        .contains("deletes 3 older entries");
  }
}
