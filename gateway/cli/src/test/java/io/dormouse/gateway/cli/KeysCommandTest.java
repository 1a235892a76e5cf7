package io.dormouse.gateway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.BadInputException;
import io.dormouse.radio.field.SiteKey;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class KeysCommandTest {
  private static final String SITE_KEY = "000102030405060708090a0b0c0d0e0f";

  @TempDir Path folder;

  @Test
  void everySiteKeyIsNewAndFitsTheSettings() throws IOException {
    String key = run("site").strip();

    assertThat(run("site")).doesNotContain(key);
    assertThat(run("node", "--config", settingsWith(key), "002a")).matches("002a [0-9a-f]{64}\\R");
    assertThat(new ObjectMapper().readTree(run("site", "--json")).get("site_key").asText())
        .hasSize(32);
  }

  @Test
  void derivesEachNodesKeyFromTheSettings() throws IOException {
    NodeId extended = NodeId.parse("0013a20040a1b2c3");

    assertThat(
            run("node", "--json", "--config", settingsWith(SITE_KEY), "002a", "0013A20040A1B2C3")
                .lines())
        .hasSize(2)
        .endsWith(
            "{\"node\":\"%s\",\"key\":\"%s\"}"
                .formatted(extended, SiteKey.parse(SITE_KEY).nodeKey(extended).toHex()));
  }

  @Test
  void oneBadIdPrintsNoKeyAtAll() throws IOException {
    assertThat(run("node", "--config", settingsWith(SITE_KEY), "002a", "42"))
        .startsWith("bad input: '42' is not a node id");
  }

  @Test
  void saysHowToMakeAMissingSiteKey() throws IOException {
    Path bare = Files.writeString(folder.resolve("bare.yaml"), "radios: [{type: simulated}]");

    assertThat(run("node", "--config", bare.toString(), "002a"))
        .startsWith("bad input: ")
        .contains("dormouse keys site");
  }

  private String settingsWith(String siteKey) throws IOException {
    String yaml = "radios: [{type: simulated}]\nsecurity: {site-key: " + siteKey + "}\n";
    return Files.writeString(folder.resolve("site.yaml"), yaml).toString();
  }

  private static String run(String... arguments) {
    StringWriter out = new StringWriter();
    new CommandLine(new KeysCommand())
        .setOut(new PrintWriter(out, true))
        .setExecutionExceptionHandler(
            (e, line, parsed) -> {
              out.append(e instanceof BadInputException ? "bad input: " + e.getMessage() : "" + e);
              return 2;
            })
        .execute(arguments);
    return out.toString();
  }
}
