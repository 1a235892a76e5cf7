package io.dormouse.gateway.kura;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.config.settings.Settings;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

class FormTest {
  private static final Path HOME = Path.of("/opt/kura/data/dormouse");

  private final Map<String, Element> attributes = new LinkedHashMap<>();
  private final Map<String, Object> properties = new HashMap<>();

  /** Starts from what Kura would store: the defaults of the metatype file. */
  @BeforeEach
  void seedDefaults() throws Exception {
    NodeList all =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new InputSource(new StringReader(Metatype.text())))
            .getElementsByTagName("AD");
    for (int i = 0; i < all.getLength(); i++) {
      Element attribute = (Element) all.item(i);
      attributes.put(attribute.getAttribute("id"), attribute);
      properties.put(
          attribute.getAttribute("id"), attribute.getAttribute("default").replace("\\,", ","));
    }
  }

  @Test
  void theFormHasLabelsRangesChoicesAndPasswords() {
    assertThat(attributes.keySet())
        .startsWith("radio.type")
        .contains("settings-file", "CloudPublisher.target", "watchdog", "alerts.battery-low")
        .noneMatch(id -> id.startsWith("groups") || id.startsWith("nodes"));
    assertThat(attributes.get("influx.password").getAttribute("type")).isEqualTo("Password");
    assertThat(attributes.get("radio.channel").getAttribute("max")).isEqualTo("26");
    assertThat(attributes.get("radio.baud").getAttribute("name")).isEqualTo("Radio: Baud rate");
    assertThat(attributes.get("targets.delivery").getAttribute("description"))
        .contains("from 1% to 100%");
    assertThat(attributes.get("radio.type").getElementsByTagName("Option").getLength())
        .isEqualTo(4);
  }

  @Test
  void aFreshFormIsIdle() {
    assertThat(read("")).isEmpty();
  }

  @Test
  void aFormWithARadioMeansWhatTheShortestFileMeans() {
    properties.put("radio.type", "simulated");

    assertThat(read(""))
        .contains(
            new Setup(
                Settings.parse("{radios: [{type: simulated}], data-dir: " + HOME + "}"),
                null,
                false,
                false));
  }

  @Test
  void changedFieldsOverrideTheFileAndTheFormsRadioJoinsItsRadios() {
    properties.putAll(
        Map.of(
            "settings-file", "/etc/site.yaml",
            "radio.type", "xbee",
            "radio.port", "/dev/ttyS1",
            "radio.baud", 57_600,
            "targets.delivery", "95 %",
            "stock-nodes.allow", "0010, 1e10",
            "influx.database", "site"));

    assertThat(
            read("""
                data-dir: state
                radios: [{type: xbee, port: /dev/ttyS2}]
                targets: {delivery: 90%, latency-p95: 5s}
                influx: {url: "http://db"}
                """)
                .map(Setup::settings))
        .contains(
            Settings.parse(
                """
                data-dir: /etc/state
                radios:
                  - {type: xbee, port: /dev/ttyS1, baud: 57600}
                  - {type: xbee, port: /dev/ttyS2}
                targets: {delivery: 95%, latency-p95: 5s}
                influx: {url: "http://db", database: site}
                stock-nodes: {allow: [0010, 1e10]}
                """));
  }

  @Test
  void passwordsAreDecryptedAndASectionIsOffWithoutItsAddress() {
    properties.putAll(
        Map.of(
            "radio.type", "simulated",
            "mqtt.url", "tcp://broker",
            "mqtt.username", "me",
            "mqtt.password", "encrypted:${not a variable}",
            "influx.database", "left-over"));

    Settings settings = read("").orElseThrow().settings();

    assertThat(settings.mqtt().password().reveal()).isEqualTo("${not a variable}");
    assertThat(settings.influx()).isNull();
  }

  @Test
  void mistakesNameTheFormOrTheFilesLine() {
    properties.putAll(
        Map.of("settings-file", "/etc/site.yaml", "radio.type", "simulated", "radio.channel", 99));

    assertThatThrownBy(() -> read("\ncontrol: {mode: aply}"))
        .hasMessageContaining("form: radios[0].channel: expected a whole number from 11 to 26")
        .hasMessageContaining("/etc/site.yaml:2: control.mode: expected observe or apply");
  }

  private Optional<Setup> read(String fileText) {
    return new Form()
        .read(
            new Submission(Form.fieldsOf(properties), fileText),
            HOME,
            stored -> stored.replace("encrypted:", ""));
  }
}
