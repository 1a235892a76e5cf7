package io.dormouse.radio.xbee;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.contract.Heard;
import io.dormouse.radio.time.VirtualScheduler;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the coordinator does for a DigiMesh network, frame by frame. */
class DigiMeshFramesTest {
  private static final NodeId NODE = NodeId.parse("0013a20041700001");

  private final VirtualScheduler time = new VirtualScheduler();
  private final VirtualXBee module = new VirtualXBee(time, new StillAir());
  private final XBeeCoordinator coordinator = new XBeeCoordinator(module, time);

  @BeforeEach
  void start() {
    coordinator.start(new Heard());
    time.advance(ofSeconds(1));
  }

  @Test
  void aQueuedValueShowsInAQueuedQueryButWaitsForAc() {
    List<AtReply> replies = new ArrayList<>();

    coordinator.localQueued(AtCommand.set("SP", 500), replies::add);
    coordinator.localQueued(AtCommand.of("SP"), replies::add);
    time.advance(ofSeconds(1));
    assertThat(replies.get(1).value()).hasValue(500);
    assertThat(module.parameter("SP")).isZero();

    coordinator.local(AtCommand.of("AC"), replies::add);
    assertThat(module.parameter("SP")).isEqualTo(500);
  }

  @Test
  void modemStatusSaysWhenTheNetworkWakesAndSleeps() {
    List<Boolean> awake = new ArrayList<>();
    coordinator.onSleepStatus(awake::add);

    for (int status : List.of(0x0B, 0x06, 0x0C)) {
      module.emit(XBeeFrame.of(FrameType.MODEM_STATUS).with(FrameField.STATUS, status));
    }
    time.advance(ofSeconds(1));

    assertThat(awake).containsExactly(true, false);
  }

  @Test
  void aSearchTakesEveryGoodReplyUntilItsTimeIsUp() {
    List<String> events = new ArrayList<>();
    coordinator.findNeighbours(
        NODE, ofSeconds(3), reply -> events.add("found " + reply[0]), () -> events.add("done"));

    for (byte neighbour = 1; neighbour <= 4; neighbour++) {
      // The identification has taken the frame ids before this one.
      module.emit(
          XBeeFrame.of(FrameType.REMOTE_AT_REPLY, neighbour)
              .withNode(NODE)
              .withCommand("FN")
              .with(FrameField.FRAME_ID, 2 + Identity.QUESTIONS.size()));
      time.advance(ofSeconds(1));
    }

    assertThat(events).containsExactly("found 1", "found 2", "found 3", "done");
  }
}
