package io.dormouse.acceptance.compat;

import static io.dormouse.acceptance.compat.AgentChain.LEAF;
import static io.dormouse.acceptance.compat.AgentChain.RELAY;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.acceptance.AgentProcess;
import io.dormouse.acceptance.compat.probe.Trees;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.SlotPlan;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;

/** The C agent of one build with the gateway, the firmware and the flash of another. */
class AgentVersionsIT {
  private static final String LEAF_PATH = "/api/nodes/" + LEAF;
  private static final SlotPlan ONE_SLOT =
      SlotPlan.reserved(List.of(new SlotPlan.Reservation(2, 1, SlotPlan.Role.SEND)));
  private static final JsonNode EVERY_KNOB =
      Trees.parse(
          """
          {"duty_percent": 4.5, "contention_window": 31, "sync_contention_window": 15,
           "sole_schedule": true, "tx_power_dbm": 4, "event_hold_s": 20.0, "report_period_s": 90.0,
           "wake_offset_s": 0.5, "burst": 3, "clock_averaging": true, "synchronizer": "0007",
           "parent": "0007", "slots": %s}"""
              .formatted(Trees.JSON.<JsonNode>valueToTree(Knob.SLOTS.toPlain(ONE_SLOT))));

  /** The same, as the host program prints what its hook is given. */
  private static final List<String> APPLIED =
      List.of(
          "duty_ppm 45000",
          "data_window 31",
          "sync_window 15",
          "tx_power_dbm 4",
          "event_hold_ms 20000",
          "report_period_ms 90000",
          "wake_offset_ms 500",
          "burst 3",
          "clock_averaging 1",
          "synchronizer 0007",
          "parent 0007",
          "slots 1");

  @AutoClose private final Cleanup cleanup = new Cleanup();
  private final Map<NodeId, String> keys = new HashMap<>();
  @TempDir Path folder;
  private AgentChain chain;
  private GatewayProcess gateway;
  private String pairing;

  @EachRelease
  void theHeaderDeclaresAllThatItDid(Build release) throws IOException {
    AgentHeader released = new AgentHeader(release, folder);
    AgentHeader today = new AgentHeader(Build.TODAY, folder);

    released.facts().assertKeptBy(today.facts(), release);
    Facts.assertNone("These have shrunk since " + release, today.shrunkSince(released));
  }

  @EachRelease
  void todaysAgentTalksWithTheReleasedGateway(Build release) throws Exception {
    talk(release, release, Build.TODAY);

    pairing = "today's agent with a log, and the gateway of " + release;
    Path today = AgentProgram.compile(Build.TODAY, Build.TODAY, folder);
    AgentProcess leaf = chain.boot(LEAF, keys.get(LEAF), today);
    leaf.tell("log 1200");
    chain.join(LEAF);
    List.of("battery 2800", "skip 90000").forEach(leaf::tell);
    until("a report arrives", () -> leafView().path("battery_v").asDouble() == 2.8);
    sendReading(leaf, "logged");
    assertThat(gateway.get("/api/status").findValue("frames_malformed").asLong()).isZero();
  }

  @EachRelease
  void theReleasedAgentTalksWithTodaysGatewayAndLeavesItsStateToTodaysAgent(Build release)
      throws Exception {
    talk(release, Build.TODAY, release);

    pairing = "today's agent on the flash of " + release;
    Path upgraded = AgentProgram.compile(release, Build.TODAY, folder);
    AgentProcess leaf = chain.boot(LEAF, keys.get(LEAF), upgraded);
    // The answer to a line that it does not know shows that it has booted.
    leaf.tell("booted?");
    until("the node boots", () -> !leaf.printed("error").isEmpty());
    assertThat(leaf.printed("apply")).as("the settings of %s", pairing).containsAll(APPLIED);
    chain.join(LEAF);
    // A node that had lost its boot count would repeat its frame numbers, and lose this reading.
    sendReading(leaf, "upgraded");
  }

  private void talk(Build release, Build gatewayBuild, Build agentBuild) throws Exception {
    pairing = "the agent of %s and the gateway of %s".formatted(agentBuild, gatewayBuild);
    Path program = AgentProgram.compile(release, agentBuild, folder);
    chain = new AgentChain(folder, cleanup);
    String settings = "control: {policy: fixed, retry: 1s}";
    gateway =
        cleanup.add(
            new GatewayProcess(gatewayBuild.launcher(), folder, chain.port(), settings, ""));
    // Nodes in the field keep the keys that the release derived for them.
    release
        .run(folder, "keys", "node", "--config=" + gateway.settings(), "" + RELAY, "" + LEAF)
        .stream()
        .map(line -> line.split(" "))
        .forEach(words -> keys.put(NodeId.parse(words[0]), words[1]));
    gateway.awaitRadio();
    chain.boot(RELAY, keys.get(RELAY), program);
    chain.join(RELAY);
    until(
        "the relay is heard",
        () -> gateway.send("GET", "/api/nodes/" + RELAY, "").statusCode() == 200);
    AgentProcess leaf = chain.boot(LEAF, keys.get(LEAF), program);
    chain.join(LEAF);

    report(leaf);
    sendReading(leaf, "temperature");
    tune(leaf);
  }

  private void report(AgentProcess leaf) {
    List.of("battery 2950", "schedule 0007", "neighbour 0007 -71 0007", "skip 60000")
        .forEach(leaf::tell);
    until("a report arrives with its neighbours", () -> leafView().path("neighbours").size() == 1);
    until("the battery is reported", () -> leafView().path("battery_v").asDouble() == 2.95);

    assertThat(Trees.leaves(leafView()))
        .as("what the leaf told of itself, with %s", pairing)
        .map(Object::toString)
        .contains(
            ".hops is 2",
            ".parent is \"0007\"",
            ".schedules[] is \"0007\"",
            ".neighbours[0007].rssi_dbm is -71",
            ".neighbours[0007].synchronizer is \"0007\"",
            ".tx_powers_dbm[] is -20",
            ".confirmed.duty_percent is 2.0");
  }

  private void sendReading(AgentProcess leaf, String channel) {
    leaf.tell("read " + channel + " -215 -1");
    until(
        "a reading of -21.5 arrives",
        () ->
            gateway
                .get(LEAF_PATH + "/history")
                .path("readings")
                .path(channel)
                .toString()
                .contains("-21.5"));
  }

  private void tune(AgentProcess leaf) {
    byte[] flashAtBoot = flash();
    gateway.call("PUT", LEAF_PATH + "/settings", EVERY_KNOB.toString());
    until("settings are confirmed", () -> leafView().get("pending").isEmpty());

    assertThat(leafView().get("confirmed"))
        .as("what was confirmed, with %s", pairing)
        .isEqualTo(EVERY_KNOB);
    assertThat(leaf.printed("apply")).as("what was applied, with %s", pairing).containsAll(APPLIED);
    // Only the gateway's Keep makes a node store its settings.
    until("the settings pass their probation", () -> !Arrays.equals(flash(), flashAtBoot));
  }

  private JsonNode leafView() {
    return Trees.parse(gateway.send("GET", LEAF_PATH, "").body());
  }

  private byte[] flash() {
    try {
      return Files.readAllBytes(chain.flash(LEAF));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void until(String what, BooleanSupplier done) {
    Waiting.until(gateway, "with " + pairing + ", " + what, done);
  }
}
