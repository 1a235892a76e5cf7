package io.dormouse.gateway.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.Gateway;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReconfigureTest {
  @TempDir Path folder;

  @Test
  void newLimitsTakeEffectWithoutReopeningTheRadio() throws IOException {
    try (RunningGateway site = new RunningGateway(folder, "")) {
      site.awaitNodes();
      site.send("PUT", "/api/nodes/0001/settings", "{'duty_percent': 40}");
      site.awaitConfirmed("0001", "duty_percent", 40);

      site.gateway.refused("a mistake");
      assertThat(site.get("/healthz").get("problems").toString()).contains("settings refused");
      site.gateway.reconfigure(site.settings("limits: {duty-min: 30%}"));
      site.gateway.reconfigure(site.settings("limits: {duty-min: 30%}"));

      assertThat(site.send("PUT", "/api/nodes/0001/settings", "{'duty_percent': 20}").body())
          .contains("30 % to 100 %");
      assertThat(site.get("/healthz").get("status").asText()).isEqualTo("ok");
      assertThat(site.get("/api/audit").findValuesAsText("operation"))
          .containsExactly("reconfigure", "set");
      long readings = site.get("/api/status").at("/counters/readings").asLong();
      await()
          .atMost(RunningGateway.PATIENCE)
          .until(() -> site.get("/api/status").at("/counters/readings").asLong() > readings + 9);
      assertThat(site.get("/api/decisions").findValuesAsText("stage"))
          .as("a new field would have lost it")
          .doesNotContain("lost");
    }
  }

  @Test
  void closesWholeOnAnInterruptedThreadAndStaysClosed() throws IOException {
    RunningGateway site = new RunningGateway(folder, "");
    Settings next = site.settings("limits: {duty-min: 30%}");

    Thread.currentThread().interrupt();
    site.close();

    assertThat(Thread.interrupted()).isTrue();
    assertThatThrownBy(() -> site.gateway.reconfigure(next)).hasMessageContaining("stopped");
    assertThat(site.gateway.console()).isEmpty();
    Gateway.start(next).close();
  }

  @Test
  void aFailedStartNamesItsCauseAndLeavesNothingOpen() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String yaml = "radios: [{type: simulated}]\ndata-dir: " + folder + "\n";
      Settings clashing =
          Settings.parse(yaml + "http: {listen: '127.0.0.1:" + taken.getLocalPort() + "'}");

      assertThatThrownBy(() -> Gateway.start(clashing))
          .hasMessageContaining("cannot listen on 127.0.0.1");

      Gateway.start(Settings.parse(yaml)).close();
      await()
          .atMost(RunningGateway.PATIENCE)
          .untilAsserted(
              () ->
                  assertThat(Thread.getAllStackTraces().keySet())
                      .extracting(Thread::getName)
                      .noneMatch(name -> name.startsWith("dormouse-")));
    }
  }
}
