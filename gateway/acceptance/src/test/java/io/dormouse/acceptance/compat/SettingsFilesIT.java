package io.dormouse.acceptance.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.acceptance.compat.probe.ListSamples;
import io.dormouse.acceptance.compat.probe.ReadSamples;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** Compares what settings and scenario files may hold and what it means, and not the wording. */
class SettingsFilesIT {
  @TempDir Path folder;

  @EachRelease
  void whatTheReleaseAcceptedMeansTheSame(Build release) throws Exception {
    Path samples =
        Files.write(
            folder.resolve("samples.jsonl"),
            release.probe(folder, ListSamples.class, release.resolve("")));
    Both<List<String>> read =
        Both.ask(release, build -> build.probe(folder, ReadSamples.class, samples));

    assertThat(read.released())
        .as("the files that were found in %s", release)
        .anyMatch(line -> line.startsWith("settings config/examples/"))
        .anyMatch(line -> line.startsWith("scenario config/scenarios/"));
    Facts.assertNone(
        "Today's build refuses what " + release + " accepted",
        read.today().stream().filter(line -> line.contains(ReadSamples.REFUSED)).toList());
    Facts.of(read.released()).assertKeptBy(Facts.of(read.today()), release);
  }
}
