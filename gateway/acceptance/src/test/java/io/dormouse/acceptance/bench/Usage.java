package io.dormouse.acceptance.bench;

import io.dormouse.analytics.model.Durations;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * What a process has used so far, as Linux counts it.
 *
 * @param writtenBytes what it has sent towards the disk, in whole pages
 */
record Usage(
    double wallSeconds,
    double cpuSeconds,
    double residentMb,
    double peakResidentMb,
    long writtenBytes) {
  static Usage of(long pid) {
    double cpu =
        Durations.seconds(
            ProcessHandle.of(pid).orElseThrow().info().totalCpuDuration().orElseThrow());
    return new Usage(
        System.nanoTime() / 1e9,
        cpu,
        number(pid, "status", "VmRSS:") * 1024 / 1e6,
        number(pid, "status", "VmHWM:") * 1024 / 1e6,
        number(pid, "io", "write_bytes:"));
  }

  Usage since(Usage earlier) {
    return new Usage(
        wallSeconds - earlier.wallSeconds,
        cpuSeconds - earlier.cpuSeconds,
        residentMb,
        peakResidentMb,
        writtenBytes - earlier.writtenBytes);
  }

  private static long number(long pid, String file, String label) {
    try (Stream<String> lines = Files.lines(Path.of("/proc", Long.toString(pid), file))) {
      return Long.parseLong(
          lines
              .filter(line -> line.startsWith(label))
              .findFirst()
              .orElseThrow()
              .replaceAll("\\D", ""));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
