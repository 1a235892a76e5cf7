package io.dormouse.gateway.kura;

import static io.dormouse.gateway.kura.Api.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.testbed.Access;
import io.dormouse.testbed.Certificate;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Mosquitto;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The built .dp in Equinox, with a pseudo-terminal, InfluxDB and Mosquitto. */
class BundleIT {
  private static final String TOPIC = "dormouse/plant-1/node/" + PluggedRadio.NODE;

  private static final int HIGHEST_COUNT = 1023;

  /** The framework and the JDK start and end these as they please. */
  private static final Pattern FRAMEWORKS_THREAD =
      Pattern.compile(
          ".*(Equinox|SCR Component|Event Queue|Update Queue|EventAdmin|process reaper).*");

  private final Api api = new Api();
  private final Map<String, String> form =
      new HashMap<>(
          Map.of("gateway.id", "plant-1", "http.listen", api.address(), "http.token", Api.TOKEN));

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"kura5", "kura6"})
  void runsTheWholeGatewayAndLeavesNothingOpen(String runtime) throws Exception {
    Certificate certificate = Certificate.create(folder, "servers");
    for (String server : List.of("influx.", "mqtt.")) {
      form.put(server + "username", Access.USER);
      form.put(server + "password", Access.PASSWORD);
      form.put(server + "ca-file", certificate.file().toString());
    }
    try (PluggedRadio radio = new PluggedRadio(folder);
        Influxd influx = new Influxd(folder, new Access(true, certificate));
        Mosquitto broker = new Mosquitto(folder, new Access(true, certificate));
        Equinox equinox = new Equinox(runtime, folder)) {
      List<String> threadsBefore = equinox.threads();
      List<String> descriptorsBefore = equinox.descriptors();
      Queue<Mosquitto.Message> readings = broker.subscribe(TOPIC + "/reading");

      assertThat(equinox.install(DeploymentPackage.BUILT))
          .isEqualTo(DeploymentPackage.built().header("DeploymentPackage-Version"));
      equinox.process().awaitOutput("Dormouse is idle until it has a radio");

      form.putAll(Map.of("radio.type", "xbee", "radio.port", radio.port()));
      form.putAll(Map.of("influx.url", influx.url(), "mqtt.url", broker.url()));
      form.put("mqtt.commands", "true");
      equinox.configure(form);
      equinox.process().awaitOutput(" is up");
      int heard = hearWhileSettingsChange(radio, equinox);

      List<Double> counts = IntStream.range(0, heard).asDoubleStream().boxed().toList();
      eventually(() -> assertThat(stored(influx)).isEqualTo(counts));
      eventually(
          () ->
              assertThat(readings)
                  .map(message -> message.json().get("value").asDouble())
                  .containsAll(counts));
      servesTheConsoleAndObeysCommands(broker);
      assertThat(equinox.process().output()).doesNotContain(Access.PASSWORD, Api.TOKEN);

      equinox.uninstall();
      assertNothingLeft(equinox, threadsBefore, descriptorsBefore);
    }
  }

  @Test
  void fiveUpgradesKeepTheSerialPortTheJournalAndTheState() throws Exception {
    try (PluggedRadio radio = new PluggedRadio(folder);
        Influxd influx = new Influxd(folder);
        Equinox equinox = new Equinox("kura5", folder)) {
      // With the server away, only the journal can carry the readings through the upgrades.
      influx.stop();
      form.put("influx.url", influx.url());
      List<String> threadsBefore = equinox.threads();
      List<String> descriptorsBefore = equinox.descriptors();
      form.putAll(Map.of("radio.type", "xbee", "radio.port", radio.port()));
      equinox.configure(form);
      equinox.install(DeploymentPackage.BUILT);
      equinox.process().awaitOutput(" is up");
      radio.hear(0);
      eventually(() -> api.request("PUT", "/api/nodes/002a/name", "{\"name\": \"Boiler\"}"));

      for (int upgrade = 1; upgrade <= 5; upgrade++) {
        String version = "99.0." + upgrade;
        Path next = DeploymentPackage.built().writeAs(version, folder.resolve("next.dp"));
        assertThat(equinox.install(next)).isEqualTo(version);
        int starts = upgrade + 1;
        equinox.process().awaitUntil(() -> equinox.timesLogged("Dormouse is running") == starts);
        eventually(
            () -> assertThat(api.json("/api/status").at("/radios/0/up").asBoolean()).isTrue());
        radio.hear(upgrade);

        double latest = upgrade;
        eventually(() -> assertThat(peaksInJournal()).contains(latest));
        assertThat(api.json("/api/nodes/002a").get("name").asText()).isEqualTo("Boiler");
      }

      influx.start();
      eventually(() -> assertThat(stored(influx)).containsExactly(0.0, 1.0, 2.0, 3.0, 4.0, 5.0));
      equinox.uninstall();
      assertNothingLeft(equinox, threadsBefore, descriptorsBefore);
    }
  }

  @Test
  void followsItsSettingsFileAndRestartsOnTheLastGoodOne() throws Exception {
    Path file = Files.writeString(folder.resolve("site.yaml"), "control: {policy: esmac}");
    form.putAll(Map.of("radio.type", "simulated", "settings-file", file.toString()));
    try (Equinox equinox = new Equinox("kura6", folder)) {
      equinox.configure(form);
      equinox.install(DeploymentPackage.BUILT);
      eventually(() -> assertThat(api.json("/api/status").get("nodes").asInt()).isPositive());
      // An update that changes nothing saves the wait for the next look at the settings.
      equinox.configure(form);
      equinox.process().awaitOutput("and runs the policy esmac in apply mode");

      replace(file, "control: {policy: esmack}");
      equinox.configure(form);
      equinox.process().awaitOutput("site.yaml:1: control.policy: expected");
      equinox.uninstall();
    }

    try (Equinox equinox = new Equinox("kura6", folder)) {
      equinox.configure(form);
      equinox.install(DeploymentPackage.BUILT);
      equinox.process().awaitOutput("carries on with the last good settings");
      assertThat(api.json("/api/status").get("policy").asText()).isEqualTo("esmac");
      assertThat(api.health()).contains("settings refused");

      // Felix SCR drops an update now and then, so this one has to be found without it.
      equinox.withholdUpdates();
      form.put("control.mode", "observe");
      equinox.configure(form);
      replace(file, "control: {policy: ddc}");
      eventually(
          () -> assertThat(api.json("/api/status").get("mode").asText()).isEqualTo("observe"));
      eventually(() -> assertThat(api.json("/api/status").get("policy").asText()).isEqualTo("ddc"));
      eventually(() -> assertThat(api.health()).doesNotContain("refused"));
    }
  }

  /** In one step, or the gateway might read the file while it is empty. */
  private static void replace(Path file, String text) throws IOException {
    Files.move(
        Files.writeString(file.resolveSibling("draft"), text),
        file,
        StandardCopyOption.ATOMIC_MOVE);
  }

  /** Returns how many samples the radio heard, whose counts rise from 0. */
  private int hearWhileSettingsChange(PluggedRadio radio, Equinox equinox) throws IOException {
    int identifications = radio.identifications();
    AtomicInteger heard = new AtomicInteger();
    Consumer<String> hearUntilLogged =
        text ->
            equinox
                .process()
                .awaitUntil(
                    () -> {
                      if (heard.get() <= HIGHEST_COUNT) {
                        radio.hear(heard.getAndIncrement());
                      }
                      return equinox.timesLogged(text) > 0;
                    });

    radio.hear(heard.getAndIncrement());
    eventually(() -> assertThat(api.json("/api/status").get("nodes").asInt()).isOne());
    equinox.configure(form);
    hearUntilLogged.accept("has heard 1 node");
    form.putAll(
        Map.of("control.policy", "esmac", "limits.duty-max", "50 %", "alerts.battery-low", "2,4V"));
    equinox.configure(form);
    hearUntilLogged.accept("new settings are in force");

    form.put("limits.duty-max", "150%");
    equinox.configure(form);
    hearUntilLogged.accept("carries on with the last good settings");

    assertThat(equinox.process().output())
        .containsOnlyOnce("new settings are in force")
        .contains("form: limits.duty-max: expected a duty cycle");
    assertThat(radio.identifications()).isPositive().isEqualTo(identifications);
    assertThat(api.health()).contains("settings refused");
    assertThat(api.json("/api/status").get("policy").asText()).isEqualTo("esmac");
    return heard.get();
  }

  private void servesTheConsoleAndObeysCommands(Mosquitto broker) {
    assertThat(api.request("GET", "/", "")).contains("main.js");
    assertThat(api.request("GET", "/vendor/uPlot.min.css", "")).contains(".uplot");
    assertThat(api.request("GET", "/metrics", "")).contains("dormouse_");

    broker.publish(TOPIC + "/set", "{\"duty_percent\": 5}", false);
    eventually(
        () ->
            assertThat(api.json("/api/nodes/002a").at("/desired/duty_percent").asDouble())
                .isCloseTo(5, within(0.5)));
  }

  private static void assertNothingLeft(
      Equinox equinox, List<String> threadsBefore, List<String> descriptorsBefore) {
    // Libraries' idle threads end by themselves after a minute, which is too late to count.
    await()
        .atMost(Duration.ofSeconds(10))
        .untilAsserted(
            () -> {
              assertThat(equinox.threads())
                  .filteredOn(name -> !FRAMEWORKS_THREAD.matcher(name).matches())
                  .isSubsetOf(threadsBefore);
              assertThat(equinox.descriptors())
                  .filteredOn(target -> !target.matches(".*/osgi/.*/[1-9]/0/bundleFile"))
                  .isSubsetOf(descriptorsBefore);
            });
  }

  private static List<Object> stored(Influxd influx) {
    return influx.query("dormouse", "SELECT value FROM reading WHERE node = '002a'").stream()
        .map(row -> row.get("value"))
        .toList();
  }

  private List<Double> peaksInJournal() throws IOException {
    return api.json("/api/nodes/002a/history").get("readings").findValues("max").stream()
        .map(JsonNode::asDouble)
        .toList();
  }
}
