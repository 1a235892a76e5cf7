package io.dormouse.gateway.sink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.gateway.journal.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WebhookSinkTest {
  @TempDir Path folder;

  @Test
  void alertsArriveInOrderAfterAFailureAndNothingElseDoes() throws IOException {
    AtomicInteger status = new AtomicInteger(503);
    try (StandIn server = new StandIn(request -> status.get());
        SinkRig rig =
            new SinkRig(
                folder,
                "webhook: {url: '%s/hook/private', token: s3cret}".formatted(server.url()))) {
      rig.readings(100);
      rig.append(
          Samples.alert(rig.loop.now(), "<!channel> \"low\""),
          Samples.alert(rig.loop.now(), "second"));
      rig.awaitError("webhook", "503");
      assertThat(rig.vitals("webhook").toString()).doesNotContain("private", "s3cret");
      status.set(200);
      rig.awaitDelivery("webhook");

      assertThat(server.accepted())
          .hasSize(2)
          .allMatch(request -> request.authorization().equals("Bearer s3cret"));
      JsonNode first = new ObjectMapper().readTree(server.accepted().get(0).body());
      assertThat(first.get("message").asText()).isEqualTo("<!channel> \"low\"");
      assertThat(first.get("text").asText())
          .isEqualTo("[" + rig.id + "] battery-low firing: &lt;!channel&gt; \"low\"");
      assertThat(first.get("entry_id").asText())
          .isEqualTo(server.accepted().get(0).idempotencyKey());
    }
  }

  @Test
  void anAlertThatIsRefusedDoesNotHoldUpTheNext() throws IOException {
    try (StandIn server = new StandIn(request -> request.body().contains("odd") ? 422 : 204);
        SinkRig rig = new SinkRig(folder, "webhook: {url: '%s'}".formatted(server.url()))) {
      rig.append(Samples.alert(rig.loop.now(), "odd"), Samples.alert(rig.loop.now(), "plain"));
      rig.awaitDelivery("webhook");

      assertThat(server.accepted())
          .singleElement()
          .matches(request -> request.body().contains("plain"));
      assertThat(rig.vitals("webhook").setAside()).isOne();
    }
  }
}
