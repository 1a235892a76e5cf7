package io.dormouse.gateway.kura;

import static io.dormouse.gateway.kura.Api.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The built .dp in Equinox, beside stand-ins for Kura's services. */
class UnderKuraIT {
  private static final int READINGS = 30;

  private final Api api = new Api();
  private final Map<String, String> form = new HashMap<>();

  @TempDir Path folder;

  @Test
  void neitherARestartNorAnUpgradeOfKuraLosesAnything() throws Exception {
    Path home = Files.createDirectories(folder.resolve("kura/data/dormouse"));
    Files.writeString(home.resolve("http-token"), Api.TOKEN);
    form.putAll(
        Map.of("http.listen", api.address(), Form.CLOUD_PUBLISHER, "(kura.service.pid=cloud)"));
    try (PluggedRadio radio = new PluggedRadio(folder)) {
      form.putAll(Map.of("radio.type", "xbee", "radio.port", radio.port()));
      List<String> idsInKura = leaveABacklogInKurasFolderAndDie(radio);

      form.remove(Form.DATA_DIR);
      try (Equinox kura = Equinox.withKura(folder)) {
        kura.configure(form);
        kura.install(DeploymentPackage.BUILT);
        kura.process().awaitOutput("with its state in " + folder.resolve(Equinox.LASTING));
        eventually(() -> assertThat(kura.cloud("queued entry_id")).hasSize(10));
        kura.uninstall();
        assertThat(kura.cloud("listeners")).containsExactly("0");

        // What Kura's installer does, and what the restart does to a store in memory.
        Files.move(folder.resolve("kura"), folder.resolve("deleted"));
        kura.cloud("restart");
        kura.install(DeploymentPackage.BUILT);
        kura.cloud("online");
        eventually(
            () ->
                assertThat(kura.cloud("delivered value"))
                    .containsAll(IntStream.range(0, READINGS).mapToObj(i -> i + ".0").toList()));
        eventually(() -> assertThat(backlog()).isZero());
        assertThat(kura.cloud("delivered entry_id")).containsAll(idsInKura);
        assertThat(api.json("/api/nodes/002a").get("name").asText()).isEqualTo("Boiler");
        assertThat(api.health()).doesNotContain("Kura", "kura-cloud");

        kura.cloud("qos 0");
        radio.hear(READINGS);
        eventually(() -> assertThat(api.health()).contains("kura-cloud cannot confirm delivery"));
        assertThat(api.json("/api/status").get("problems").toString()).contains("cannot confirm");
      }
    }
  }

  /** Keeps state where the release did. Returns the ids of the messages that die with Kura. */
  private List<String> leaveABacklogInKurasFolderAndDie(PluggedRadio radio) throws IOException {
    form.put(Form.DATA_DIR, ".");
    try (Equinox kura = Equinox.withKura(folder)) {
      kura.configure(form);
      kura.install(DeploymentPackage.BUILT);
      kura.process().awaitOutput(" is up");
      IntStream.range(0, READINGS).forEach(radio::hear);
      eventually(
          () ->
              assertThat(api.json("/api/status").at("/counters/readings").asInt())
                  .isEqualTo(READINGS));
      // An operator's change is answered once it is on disk, and with it all that came before.
      api.request("PUT", "/api/nodes/002a/name", "{\"name\": \"Boiler\"}");

      eventually(() -> assertThat(kura.cloud("queued entry_id")).hasSize(10));
      assertThat(backlog()).isGreaterThanOrEqualTo(READINGS);
      assertThat(api.health()).contains("an upgrade of Kura would delete the state");
      return kura.cloud("queued entry_id");
    }
  }

  private long backlog() throws IOException {
    return api.json("/api/status").at("/sinks/0").required("backlog").asLong();
  }
}
