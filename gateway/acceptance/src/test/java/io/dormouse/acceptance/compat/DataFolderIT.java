package io.dormouse.acceptance.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assertions.assertAll;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.dormouse.acceptance.compat.probe.Trees;
import io.dormouse.acceptance.load.Crowd;
import io.dormouse.radio.xbee.VirtualStockNode;
import io.dormouse.testbed.FaultyProxy.Fault;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;

/**
 * A release fills a data folder and is killed with SIGKILL. Today's build carries on from there.
 */
class DataFolderIT {
  private static final String DEAF_NODE = "0001";
  private static final String TUNED_NODE = "0003";

  /** It sends no reports, from which a gateway that had lost its counters would learn them anew. */
  private static final String QUIET_NODE = "0004";

  private static final String SLEEPER = "0051";
  private static final long COMMISSIONED_SP = 50;
  private static final int DELIVERED = 0;
  private static final int BACKLOG = 200;
  private static final int AFTER_UPGRADE = BACKLOG + 1;
  private static final String STORED_OF_A_NODE =
      "id|name|group|radio|kind|desired|pending|confirmed|pinned|refused|reasons|supports|ranges|tx_powers_dbm";

  @AutoClose private final Cleanup cleanup = new Cleanup();
  private final List<Runnable> recordings = new ArrayList<>();
  @TempDir Path folder;
  private Site site;

  @EachRelease
  void opensWhole(Build release) throws IOException {
    site = new Site(release, folder, cleanup).start();
    site.awaitDelivered(DELIVERED);
    assertThat(requestOnce().path("status").asText()).isEqualTo("ok");
    site.startFleetRollout();
    site.setUplinks(new Fault.Down());
    operate();
    gatherBacklog();
    recordFrames();
    Instant end = Instant.now();
    flush();
    Facts stored = stored(end);
    JsonNode forecast = forecast();
    flush();
    site.gateway.close();

    site.setUplinks(Fault.NONE);
    site.upgrade();
    assertAll(
        () -> stored.assertKeptBy(stored(end), release),
        () -> batteryHistoryCarriesOn(forecast),
        this::replayedFramesAreRefused,
        this::theBacklogIsDelivered,
        this::aRepeatedTransactionIsRefused,
        this::aPendingSettingReachesItsNode);
  }

  /**
   * A release may have reckoned with another wake than today's build, so that the duty cycle which
   * it stored would now mean a far longer sleep.
   */
  @EachRelease
  void aSleeperThatTheReleaseTunedKeepsItsSleep(Build release) throws IOException {
    site = new Site(release, folder, cleanup).start();
    VirtualStockNode sleeper = site.addSleeper(SLEEPER, COMMISSIONED_SP);
    put("/api/nodes/" + SLEEPER + "/settings", "{\"duty_percent\": 3}");
    site.await(
        "the sleeper confirms its duty cycle", () -> site.node(SLEEPER).get("pending").isEmpty());
    long tuned = site.parameter(sleeper, "SP");
    assertThat(tuned).as("the SP that the release set").isNotEqualTo(COMMISSIONED_SP);
    flush();
    site.gateway.close();

    site.upgrade();
    site.await(
        "the sleeper is asked how it sleeps",
        () -> site.node(SLEEPER).at("/module/awake_s").isNumber());
    long readings = site.counter("readings");
    site.await(
        "the sleeper wakes a few more times, with nothing pending",
        () ->
            site.counter("readings") > readings + 12
                && site.node(SLEEPER).get("pending").isEmpty());

    assertThat(site.parameter(sleeper, "SP")).as("the SP after the upgrade").isEqualTo(tuned);
    JsonNode state = site.node(SLEEPER);
    assertThat(state.at("/desired/duty_percent").asDouble())
        .as("the stored duty cycle, restated for a wake of ST")
        .isEqualTo(state.at("/confirmed/duty_percent").asDouble())
        .isCloseTo(100.0 * 500 / (500 + 10 * tuned), withinPercentage(1));
  }

  /** Leaves some of every kind of state that an operator can make. */
  private void operate() {
    site.with(DEAF_NODE, node -> node.setDeaf(true));
    site.label(DEAF_NODE, "name", "Kühlraum 1");
    site.label(DEAF_NODE, "group", "cold-store");
    put("/api/mode", "{\"mode\": \"observe\"}");
    put("/api/policy", "{\"policy\": \"ds-mac\"}");
    put("/api/pins", "{\"sync_contention_window\": 15}");
    put("/api/groups/cold-store/pins", "{\"contention_window\": 31}");
    put("/api/nodes/" + TUNED_NODE + "/pins", "{\"tx_power_dbm\": 4}");
    put("/api/nodes/" + DEAF_NODE + "/settings", "{\"duty_percent\": 7}");
    String alert = site.gateway.get("/api/alerts").at("/0/id").asText();
    site.gateway.call("POST", "/api/alerts/" + alert + "/acknowledge", "{\"by\": \"Ada\"}");
    for (String id : List.of(Site.WEAK_NODE, TUNED_NODE)) {
      site.await("node " + id + " confirms its pins", () -> site.node(id).get("pending").isEmpty());
    }
    site.addStockNode();
  }

  private void gatherBacklog() {
    hear(Site.SENSOR_NODE, BACKLOG, (node, value) -> node.read(value, value % 50 == 0));
    assertThat(site.valuesInInflux())
        .as("what got past a server that is down")
        .containsExactly(DELIVERED);
  }

  /** The last few frames are left out, as a copy of one would pass for the result of a lost ACK. */
  private void recordFrames() {
    site.with(QUIET_NODE, node -> node.setDeaf(true));
    hear(
        QUIET_NODE,
        20,
        (node, value) -> {
          node.read(value, false);
          if (value <= 10) {
            recordings.add(node.recording());
          }
        });
  }

  private void hear(String id, int readings, ObjIntConsumer<Crowd.Member> read) {
    long before = site.counter("readings");
    site.with(id, node -> IntStream.rangeClosed(1, readings).forEach(i -> read.accept(node, i)));
    site.await("the readings are heard", () -> site.counter("readings") == before + readings);
  }

  /** A change is answered only once it, and all before it, is on disk. */
  private void flush() {
    site.label(Site.WEAK_NODE, "name", "Weak");
  }

  /** All that the API shows of what is stored, with its values. */
  private Facts stored(Instant end) {
    Facts facts = new Facts();
    for (String id : Stream.concat(Site.NODES.stream(), Stream.of(Site.STOCK_NODE)).toList()) {
      note(facts, "/api/nodes/" + id, "\\.(" + STORED_OF_A_NODE + ")\\b.*");
      note(facts, "/api/nodes/" + id + "/history?points=50&to=" + end, ".*");
    }
    for (String list : List.of("groups", "audit", "decisions", "alerts/history")) {
      note(facts, "/api/" + list, ".*");
    }
    // A message is worded anew.
    note(facts, "/api/alerts", ".*(?<!message)");
    note(facts, "/api/rollouts", ".*(?<!message)");
    note(facts, "/api/status", "\\.(policy|mode|nodes|alerts|fleet\\.version|journal\\.problem)");
    return facts;
  }

  private void note(Facts facts, String path, String keptPaths) {
    Trees.leaves(Trees.parse(site.gateway.send("GET", path, "").body())).stream()
        .filter(leaf -> leaf.path().matches(keptPaths))
        .forEach(leaf -> facts.add("GET " + path.split("\\?")[0] + ": " + leaf));
  }

  private JsonNode forecast() {
    return site.node(Site.STOCK_NODE).path("forecast");
  }

  /** The method may improve, so the days need only lie in the range that the release gave. */
  private void batteryHistoryCarriesOn(JsonNode released) {
    assertThat(forecast().path("days_left").asDouble(-1))
        .as("the forecast %s from a stored battery history, which gave %s", forecast(), released)
        .isBetween(
            released.get("days_left_low").asDouble(), released.get("days_left_high").asDouble());
  }

  private void replayedFramesAreRefused() {
    site.with(QUIET_NODE, node -> recordings.forEach(Runnable::run));
    site.awaitDelivered(AFTER_UPGRADE);
    assertThat(site.counter("readings"))
        .as("the readings taken from one new frame and %d replayed ones", recordings.size())
        .isEqualTo(1);
    assertThat(site.counter("frames_replayed"))
        .as("the frames counted as replayed")
        .isGreaterThanOrEqualTo(recordings.size());
  }

  private void theBacklogIsDelivered() {
    List<Integer> sent = IntStream.rangeClosed(DELIVERED, AFTER_UPGRADE).boxed().toList();
    assertThat(site.valuesInInflux())
        .as("the readings in InfluxDB, where the stored backlog belongs exactly once")
        .containsExactlyInAnyOrderElementsOf(sent);
    assertThat(site.published("node/" + Site.SENSOR_NODE + "/reading"))
        .as("the readings on MQTT, where the stored backlog belongs at least once")
        .extracting(message -> message.json().path("value").asInt())
        .containsAll(sent);
    assertThat(site.influxd.query(Site.DATABASE, "SELECT * FROM audit"))
        .as("the audit trail in InfluxDB, part of which was in the stored backlog")
        .extracting(row -> row.get("operation"))
        .contains("set-name", "set-group", "pin", "acknowledge");
    assertThat(
            site.influxd
                .query(Site.DATABASE, "SELECT * FROM reading WHERE channel = 'adc1'")
                .size())
        .as("the readings in InfluxDB from before its stored cursor")
        .isZero();
  }

  private void aRepeatedTransactionIsRefused() {
    site.awaitRequestsTaken();
    assertThat(requestOnce().path("status").asText())
        .as("the answer to a command that the release has carried out")
        .isEqualTo("error");
  }

  private JsonNode requestOnce() {
    ObjectNode command = Trees.JSON.createObjectNode().put("node", TUNED_NODE).put("name", "Once");
    return site.request("request/set-name", "set-name", command.put("transaction", "once"));
  }

  private void aPendingSettingReachesItsNode() {
    site.with(DEAF_NODE, node -> node.setDeaf(false));
    site.await(
        "a setting that the release left pending is sent and confirmed",
        () -> site.node(DEAF_NODE).at("/confirmed/duty_percent").asDouble() == 7);
  }

  private void put(String path, String json) {
    site.gateway.call("PUT", path, json);
  }
}
