package io.dormouse.gateway.loop;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.Resources;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.ops.FleetFollower;
import io.dormouse.gateway.simulation.MemoryRecorder;
import io.dormouse.gateway.staged.StagedRollouts;
import io.dormouse.radio.time.VirtualScheduler;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/**
 * Opens state as version 1 of the journal holds it. That file must never be edited to suit the
 * code.
 */
class StoredStateTest {
  private final MemoryRecorder recorder = new MemoryRecorder(entry -> {});
  private final JsonNode stored =
      Json.read(Resources.text(StoredStateTest.class, "state-1.json"), JsonNode.class);

  @Test
  void opensWhole() {
    for (Map.Entry<String, JsonNode> state : stored.properties()) {
      state
          .getValue()
          .properties()
          .forEach(
              value ->
                  recorder.state(state.getKey()).put(value.getKey(), value.getValue().asText()));
    }

    ControlLoop loop =
        new ControlLoop(
            Settings.parse("radios: [{type: simulated}]\ncontrol: {policy: fixed}"),
            new VirtualScheduler(),
            recorder,
            Runnable::run);
    Map<String, Object> fleet = new FleetFollower(loop, new StagedRollouts(loop)).status();

    TrackedNode relay = loop.parts().roster().all().get(0);
    TrackedNode leaf = loop.parts().roster().all().get(1);
    assertThat(loop.parts().control().policy() + " " + loop.parts().control().mode())
        .isEqualTo("cwq observe");
    assertThat(fleet)
        .containsEntry("version", 7)
        .containsEntry("state", "running")
        .containsEntry("changed", 1)
        .containsEntry("by", "ada");
    assertThat(relay.ledger().unconfirmed()).isEqualTo(Bench.duty(15));
    assertThat(loop.parts().pins().of(relay)).isEqualTo(Bench.duty(15));
    assertThat(loop.parts().pins().of(leaf)).isEqualTo(NodeSettings.of(Knob.BURST, 4));
    for (TrackedNode node : List.of(relay, leaf)) {
      JsonNode written = Json.read(stored.at("/nodes/" + node.id()).asText(), JsonNode.class);
      assertHolds(Json.read(Json.write(StoredNode.of(node)), JsonNode.class), written);
    }
  }

  @Test
  void anUnreadableValueDoesNotStopTheGatewayFromStarting() {
    for (String state : List.of("nodes", "pins", "control", "rollouts", "fleet")) {
      recorder.state(state).put("0009", "{\"half\": ");
      recorder.state(state).put("000a", "null");
    }
    recorder.state("nodes").put("0001", stored.at("/nodes/0001").asText());

    ControlLoop loop =
        new ControlLoop(Bench.settings(""), new VirtualScheduler(), recorder, Runnable::run);

    assertThat(loop.parts().roster().all())
        .extracting(TrackedNode::id)
        .containsExactly(NodeId.ofShort(1));
    assertThat(new FleetFollower(loop, new StagedRollouts(loop)).status()).isEmpty();
  }

  /** Later versions may add fields, but must keep each one that was stored. */
  private static void assertHolds(JsonNode read, JsonNode written) {
    if (written.isObject()) {
      written
          .properties()
          .forEach(field -> assertHolds(read.path(field.getKey()), field.getValue()));
    } else if (written.isArray()) {
      assertThat(read).containsExactlyInAnyOrderElementsOf(written);
    } else {
      assertThat(read).isEqualTo(written);
    }
  }
}
