package io.dormouse.acceptance.firmware;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.testbed.Child;
import io.dormouse.testbed.Project;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SimulateOnNs3IT {
  @TempDir Path folder;

  private String simulate() {
    String scenario = Project.root().resolve("config/scenarios/firmware/room.yaml").toString();
    try (Child child =
        Child.dormouse(
            folder.resolve("simulate.log"),
            Map.of(),
            "simulate",
            scenario,
            "--engine",
            "ns-3",
            "--policy",
            "cwq")) {
      assertThat(child.awaitExit()).as(child.output()).isZero();
      return child.output().substring(child.output().indexOf("room under"));
    }
  }

  @Test
  void theLauncherOfACheckoutRunsTheFirmwareAndRepeatsItself() {
    String first = simulate();

    assertThat(first)
        .startsWith("room under cwq, seed 1, simulated on ns-3")
        .containsPattern("delivery % +100\n");
    assertThat(simulate()).isEqualTo(first);
  }
}
