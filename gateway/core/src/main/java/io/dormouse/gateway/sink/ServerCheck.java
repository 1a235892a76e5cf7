package io.dormouse.gateway.sink;

import io.dormouse.config.settings.InfluxSettings;
import io.dormouse.config.settings.MqttSettings;
import io.dormouse.gateway.internal.running.Threads;
import java.io.IOException;
import java.time.Duration;
import org.eclipse.paho.client.mqttv3.MqttException;

/**
 * Tries a server as the gateway would, changing nothing on it. Each check gives a line about what
 * it found, or throws with a cause that an operator can read.
 */
public final class ServerCheck {
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private ServerCheck() {}

  public static String influx(InfluxSettings settings) throws IOException {
    try (InfluxSink sink = new InfluxSink(settings, "check", PATIENCE, new Threads())) {
      return sink.check();
    } catch (IOException | RuntimeException e) {
      throw new IOException(FailureText.of(e), e);
    }
  }

  /** Connects under an id of its own, so that a running gateway stays connected. */
  public static String mqtt(MqttSettings settings) throws IOException, InterruptedException {
    String clientId = "dormouse-check-" + ProcessHandle.current().pid();
    try (MqttSession session =
        new MqttSession(
            settings, clientId, PATIENCE, (topic, payload, retained) -> {}, new Threads())) {
      session.connect(null);
      return "the broker accepts the connection";
    } catch (IOException | MqttException | RuntimeException e) {
      throw new IOException(FailureText.of(e), e);
    }
  }
}
