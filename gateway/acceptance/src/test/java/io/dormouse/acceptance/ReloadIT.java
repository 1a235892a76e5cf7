package io.dormouse.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.testbed.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReloadIT {
  @TempDir Path folder;

  @Test
  void theSignalReloadsAGatewayThatHasLoadedTheSerialDriver() throws IOException {
    // A file is no serial port, but the driver has to be loaded to find that out.
    String radios =
        "radios: [{type: xbee, port: " + Files.createFile(folder.resolve("tty")) + "}]\n";
    Path settings = Files.writeString(folder.resolve("dormouse.yaml"), radios);
    try (Child gateway =
        Child.dormouse(
            folder.resolve("run.log"), Map.of(), "run", "--config", settings.toString())) {
      gateway.awaitOutput("is running");
      gateway.awaitOutput("is down");

      Files.writeString(settings, radios + "alerts: {batery-low: 2.5V}");
      signal(gateway);
      gateway.awaitOutput("the old ones stay");
      Files.writeString(settings, radios + "alerts: {battery-low: 2.5V}");
      signal(gateway);
      gateway.awaitOutput("new settings are in force: [alerts]");

      assertThat(gateway.terminate()).isZero();
    }
  }

  private void signal(Child gateway) {
    try (Child kill =
        Child.start(folder.resolve("kill.log"), "sh", "-c", "kill -USR1 " + gateway.pid())) {
      assertThat(kill.awaitExit()).isZero();
    }
  }
}
