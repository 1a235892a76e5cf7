package io.dormouse.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator.Delivery;
import io.dormouse.radio.link.Bridge;
import io.dormouse.radio.link.Links;
import io.dormouse.radio.link.SerialOptions;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.PtyPair;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two C agents in a chain, behind a virtual XBee on a pseudo-terminal, and the real gateway. */
class AgentIT {
  private static final NodeId RELAY = NodeId.parse("0007");
  private static final NodeId FAR = NodeId.parse("0013a20040a1b2c3");
  private static final String FAR_PATH = "/api/nodes/" + FAR;
  private static final byte KEEP_FIELD = (byte) 0x92;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Map<NodeId, String> keys = new HashMap<>();
  private final Map<NodeId, AgentProcess> agents = new ConcurrentHashMap<>();
  private final List<byte[]> framesToFar = new CopyOnWriteArrayList<>();
  private final List<byte[]> framesToGateway = new CopyOnWriteArrayList<>();
  private final Deque<AutoCloseable> toClose = new ArrayDeque<>();
  private final Chain chain = new Chain();
  @TempDir Path folder;
  private RealScheduler scheduler;
  private GatewayProcess gateway;
  private AgentProcess far;
  private volatile boolean gatewayDeaf;

  @Test
  void agentsJoinAreTunedRefuseBadCommandsAndFallBack() throws Exception {
    startSite();
    join();
    tuneEveryKnob();
    refuseForgedAndReplayedCommands();
    countForgedAndReplayedFrames();
    fallBackWhenTheGatewayGoes();
  }

  private void join() {
    far.tell("battery 2950");
    far.tell("schedule 0007");
    far.tell("neighbour 0007 -71 0007");
    far.tell("neighbour 0009 -88 0009");
    far.tell("skip 60000");
    until(() -> gateway.get("/api/nodes").findValuesAsText("hops").contains("2"));

    JsonNode node = gateway.get(FAR_PATH);
    assertThat(node.get("parent").asText()).isEqualTo("0007");
    assertThat(node.get("battery_v").asDouble()).isEqualTo(2.95);
    assertThat(node.get("neighbours").findValuesAsText("synchronizer"))
        .containsExactly("0007", "0009");
    assertThat(node.get("supports")).hasSameSizeAs(Knob.ALL);
    assertThat(node.get("tx_powers_dbm")).hasToString("[-20,-8,0,4]");
    assertThat(node.at("/confirmed/duty_percent").asDouble()).isEqualTo(2);
    until(() -> gateway.get(FAR_PATH + "/history").toString().contains("21.5"));
  }

  private void tuneEveryKnob() throws IOException {
    String wanted =
        """
        {"duty_percent": 5.0, "contention_window": 15, "sync_contention_window": 7,
         "synchronizer": "0007", "sole_schedule": true, "tx_power_dbm": -8, "event_hold_s": 30.0,
         "report_period_s": 120.0, "wake_offset_s": 0.25, "burst": 4, "parent": "0007",
         "clock_averaging": true, "slots": %s}"""
            .formatted(JSON.writeValueAsString(Knob.SLOTS.toPlain(sixSlots())));
    tune(wanted);

    assertThat(gateway.get(FAR_PATH).get("confirmed")).isEqualTo(JSON.readTree(wanted));
    assertThat(far.printed("apply"))
        .contains("duty_ppm 50000", "tx_power_dbm -8", "wake_offset_ms 250", "slots 6")
        .doesNotContain("sole_schedule 1");
    assertThat(far.printed("announce")).containsOnly("0009");
    far.tell("announced 0009");
    until(() -> far.printed("apply").contains("sole_schedule 1"));
  }

  private void refuseForgedAndReplayedCommands() throws GeneralSecurityException {
    tune("{\"duty_percent\": 10}");
    List<byte[]> recorded = List.copyOf(framesToFar);
    tune("{\"duty_percent\": 20}");
    // Whoever has captured a node has the link key. The frame number is raised to look fresh.
    byte[] forged = recorded.get(0).clone();
    forged[6] = 100;
    int dropped = far.printed("dropped").size();
    far.hear(RELAY, forged);
    far.hear(RELAY, withLinkTag(forged));
    recorded.forEach(frame -> far.hear(RELAY, frame));

    until(() -> far.printed("dropped").size() == dropped + 2 + recorded.size());
    assertThat(far.printed("apply duty_ppm")).endsWith("100000", "200000");
  }

  private void countForgedAndReplayedFrames() throws GeneralSecurityException {
    byte[] first = framesToGateway.get(0);
    byte[] forged = first.clone();
    forged[forged.length - 12] ^= 1;
    for (byte[] frame : List.of(forged, withLinkTag(forged), Arrays.copyOf(first, 9), first)) {
      chain.toGateway(frame);
    }
    until(() -> counted("frames_forged") == 2 && counted("frames_malformed") == 1);
    until(() -> counted("frames_replayed") == 1);
  }

  private void fallBackWhenTheGatewayGoes() {
    chain.deafenAfterNextCommand = true;
    put("{\"duty_percent\": 1}");
    until(() -> far.printed("apply duty_ppm").contains("10000"));
    assertThat(gateway.child().terminate()).isZero();
    for (int wait = 0; wait < 6; wait++) {
      far.tell("skip 80000");
    }
    await()
        .untilAsserted(() -> assertThat(far.printed("apply duty_ppm")).endsWith("10000", "200000"));

    gatewayDeaf = false;
    gateway.start();
    gateway.awaitRadio();
    tune("{\"duty_percent\": 3}");
    assertThat(far.printed("apply duty_ppm")).endsWith("30000");
  }

  /** Returns once the node has confirmed, and the Keep is on its way to it. */
  private void tune(String json) {
    long keeps = keeps();
    put(json);
    until(() -> gateway.get(FAR_PATH).get("pending").isEmpty() && keeps() > keeps);
  }

  private long keeps() {
    return framesToFar.stream().filter(frame -> frame[frame.length - 13] == KEEP_FIELD).count();
  }

  private void startSite() throws IOException {
    Path program = AgentProcess.build(folder);
    PtyPair cable = own(new PtyPair(folder));
    scheduler = own(new RealScheduler("air"));
    Bridge bridge =
        scheduler.call(
            () ->
                new Bridge(
                    new VirtualXBee(scheduler, chain),
                    Links.to(cable.radioEnd().toString(), SerialOptions.at(115_200), scheduler)));
    own(() -> scheduler.execute(bridge::close));
    gateway = own(new GatewayProcess(folder, cable.gatewayEnd(), "control: {policy: fixed}", ""));
    deriveKeys();
    gateway.awaitRadio();
    for (NodeId id : List.of(RELAY, FAR)) {
      Path flash = folder.resolve(id + ".flash");
      agents.put(
          id, own(new AgentProcess(program, id, keys.get(id), flash, (to, f) -> send(id, to, f))));
    }
    far = agents.get(FAR);
    agents.get(RELAY).tell("parent 0000 1");
    far.tell("parent 0007 2");
    scheduler.execute(
        () ->
            scheduler.every(
                Duration.ofMillis(250),
                () -> agents.values().forEach(node -> node.tell("read temp 215 -1"))));
  }

  private void deriveKeys() {
    Child command =
        Child.dormouse(
            folder.resolve("keys.log"),
            Map.of(),
            "keys",
            "node",
            "--config=" + gateway.settings(),
            RELAY.toString(),
            FAR.toString());
    assertThat(command.awaitExit()).as(command.output()).isZero();
    Pattern.compile("(?m)^(\\w+) (\\w{64})$")
        .matcher(command.output())
        .results()
        .forEach(line -> keys.put(NodeId.parse(line.group(1)), line.group(2)));
  }

  private void send(NodeId from, NodeId to, byte[] frame) {
    if (!to.equals(NodeId.COORDINATOR)) {
      if (to.equals(FAR)) {
        framesToFar.add(frame);
      }
      agents.get(to).hear(from, frame);
    } else if (!gatewayDeaf) {
      framesToGateway.add(frame);
      chain.toGateway(frame);
    }
  }

  private byte[] withLinkTag(byte[] frame) throws GeneralSecurityException {
    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec(HexFormat.of().parseHex(keys.get(RELAY), 32, 64), "HmacSHA256"));
    mac.update(frame, 0, frame.length - 4);
    byte[] tagged = frame.clone();
    System.arraycopy(mac.doFinal(), 0, tagged, frame.length - 4, 4);
    return tagged;
  }

  private static SlotPlan sixSlots() {
    return SlotPlan.reserved(
        IntStream.range(0, 6)
            .mapToObj(slot -> new SlotPlan.Reservation(slot, 1, SlotPlan.Role.SEND))
            .toList());
  }

  private long counted(String name) {
    return gateway.get("/api/status").findValue(name).asLong();
  }

  private void put(String json) {
    assertThat(gateway.call("PUT", FAR_PATH + "/settings", json).path("pending")).isNotEmpty();
  }

  private void until(BooleanSupplier done) {
    gateway.child().awaitUntil(done);
  }

  private <T extends AutoCloseable> T own(T resource) {
    toClose.push(resource);
    return resource;
  }

  @AfterEach
  void stopEverything() {
    Assertions.assertAll(toClose.stream().map(resource -> resource::close));
  }

  /** The coordinator's antenna, which reaches the relay alone. */
  private final class Chain implements Air {
    private Receiver receiver;
    volatile boolean deafenAfterNextCommand;

    void toGateway(byte[] frame) {
      scheduler.execute(() -> receiver.receive(RELAY, -60, frame));
    }

    @Override
    public void attach(Receiver coordinator) {
      receiver = coordinator;
    }

    @Override
    public void transmit(NodeId neighbour, byte[] payload, Consumer<Delivery> outcome) {
      if (deafenAfterNextCommand) {
        deafenAfterNextCommand = false;
        gatewayDeaf = true;
      }
      assertThat(neighbour).isEqualTo(RELAY);
      agents.get(RELAY).hear(NodeId.COORDINATOR, payload);
      outcome.accept(Delivery.ACKNOWLEDGED);
    }
  }
}
