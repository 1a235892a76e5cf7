package io.dormouse.testbed;

import java.nio.file.Files;
import java.nio.file.Path;

/** Two pseudo-terminals joined like the ends of a serial cable. Closing it pulls the plug. */
public final class PtyPair implements AutoCloseable {
  private final Path gatewayEnd;
  private final Path radioEnd;
  private final Child socat;

  /** A later pair in the same folder has the same names, like a dongle plugged in again. */
  public PtyPair(Path folder) {
    gatewayEnd = folder.resolve("tty-gateway");
    radioEnd = folder.resolve("tty-radio");
    socat =
        Child.start(
            folder.resolve("socat.log"),
            "socat",
            "pty,raw,echo=0,link=" + gatewayEnd,
            "pty,raw,echo=0,link=" + radioEnd);
    socat.awaitUntil(() -> Files.exists(gatewayEnd) && Files.exists(radioEnd));
  }

  public Path gatewayEnd() {
    return gatewayEnd;
  }

  public Path radioEnd() {
    return radioEnd;
  }

  @Override
  public void close() {
    socat.terminate();
  }
}
