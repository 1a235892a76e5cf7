package io.dormouse.gateway.sink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.gateway.journal.Samples;
import io.dormouse.testbed.Loopback;
import io.dormouse.testbed.StandInServer;
import io.dormouse.testbed.StandInServer.Answer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class WebhookSinkTest {
  @TempDir Path folder;

  @Test
  void alertsArriveInOrderAfterAFailureAndNothingElseDoes() throws IOException {
    AtomicInteger status = new AtomicInteger(503);
    try (StandInServer server = new StandInServer(request -> new Answer(status.get()));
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
    try (StandInServer server =
            new StandInServer(request -> new Answer(request.body().contains("odd") ? 422 : 204));
        SinkRig rig = new SinkRig(folder, "webhook: {url: '%s'}".formatted(server.url()))) {
      rig.append(Samples.alert(rig.loop.now(), "odd"), Samples.alert(rig.loop.now(), "plain"));
      rig.awaitDelivery("webhook");

      assertThat(server.accepted())
          .singleElement()
          .matches(request -> request.body().contains("plain"));
      assertThat(rig.vitals("webhook").setAside()).isOne();
    }
  }

  static Stream<Answer> signInPages() {
    return Stream.of(
        StandInServer.SIGN_IN_PAGE,
        new Answer(200, "<title>Sign in</title><script src=a.js></script>"));
  }

  @ParameterizedTest
  @MethodSource("signInPages")
  void aSignInPageIsNoReceiptButOtherHtmlIs(Answer page) throws IOException {
    AtomicReference<Answer> answer = new AtomicReference<>(page);
    AtomicInteger receipts = new AtomicInteger();
    try (StandInServer server =
            new StandInServer(
                request -> {
                  Answer given = answer.get();
                  receipts.addAndGet(given.equals(page) ? 0 : 1);
                  return given;
                });
        SinkRig rig = new SinkRig(folder, "webhook: {url: '%s'}".formatted(server.url()))) {
      rig.append(Samples.alert(rig.loop.now(), "low"));
      rig.awaitError("webhook", "sign-in page");
      answer.set(new Answer(200, "<html>Thanks</html>"));
      rig.awaitDelivery("webhook");

      assertThat(receipts).hasValue(1);
    }
  }

  @Test
  void aServerThatEchoesTheRequestRevealsNoSecret() throws IOException {
    try (ServerSocket echo = new ServerSocket(0, 1, InetAddress.getByName(Loopback.HOST));
        SinkRig rig =
            new SinkRig(
                folder,
                "webhook: {url: 'http://%s:%d/private?s3cret'}"
                    .formatted(Loopback.HOST, echo.getLocalPort()))) {
      rig.append(Samples.alert(rig.loop.now(), "low"));
      try (Socket client = echo.accept()) {
        client.getOutputStream().write(client.getInputStream().readNBytes(60));
        rig.awaitError("webhook", "not valid HTTP");
      }
      assertThat(rig.vitals("webhook").toString()).doesNotContain("private", "s3cret");
    }
  }
}
