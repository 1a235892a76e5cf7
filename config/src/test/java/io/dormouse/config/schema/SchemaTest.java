package io.dormouse.config.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.config.BadInputException;
import io.dormouse.config.yaml.Yaml;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaTest {
  private static final Schema<Site> SCHEMA = Schema.of(Site.class);
  private static final Path FOLDER = Path.of("/etc/site");
  private static final String PASSWORD = "hunter2";

  record Site(
      @Setting(
              doc = "",
              byDefault = "fast",
              choices = {"fast", "thrifty"})
          String mode,
      @Setting(doc = "", byDefault = "10s", min = "1s", max = "1h") Duration reportPeriod,
      @Setting(doc = "", byDefault = "11", min = "11", max = "26") int channel,
      @Setting(doc = "", byDefault = "./data") Path folder,
      @Setting(doc = "") @Nullable Server server,
      @Setting(doc = "") List<Server> spares) {}

  record Server(
      @Setting(doc = "", choices = "http") URI url, @Setting(doc = "") @Nullable Secret password) {}

  @Test
  void namesFileLineKeyAndWhatIsAllowedForAllMistakesAtOnce() {
    assertThatThrownBy(
            () ->
                read(
                    """
                    mode: thirfty
                    report_period: 5s
                    channel: 27
                    server:
                      password: x
                    colour: red
                    channel: 12
                    """))
        .isInstanceOf(BadInputException.class)
        .hasMessage(
            """
            site.yaml:1: mode: expected fast or thrifty, but got 'thirfty'; did you mean 'thrifty'?
            site.yaml:2: report_period: no such key; did you mean 'report-period'?
            site.yaml:3: channel: expected a whole number from 11 to 26, but got '27'
            site.yaml:5: server.url: this is missing; expected an address that starts with http://
            site.yaml:6: colour: no such key; the keys here are mode, report-period, channel, \
            folder, server, spares
            site.yaml:7: channel: already set on line 3\
            """);
  }

  @Test
  void fillsInVariablesOnceAndOnlyInValues() {
    Site site =
        read(
            """
            channel: ${CHANNEL:-0x0F}
            mode: ${EMPTY}
            server: {url: "http://${HOST}/", password: "$${HOST}-${NESTED}"}
            """);

    assertThat(site.channel()).isEqualTo(15);
    assertThat(site.mode()).isEqualTo("fast");
    assertThat(site.server())
        .isEqualTo(new Server(URI.create("http://db/"), new Secret("${HOST}-${HOST}")));
  }

  @Test
  void relativePathsStartAtTheFilesFolder() {
    assertThat(read("").folder()).isEqualTo(FOLDER.resolve("data"));
    assertThat(read("folder: /var/x").folder()).isEqualTo(Path.of("/var/x"));
  }

  @Test
  void anchorsAndMergesRepeatASection() {
    Site site =
        read("server: &s {url: 'http://a', password: p}\nspares: [{<<: *s, url: 'http://b'}]");

    assertThat(site.spares()).containsExactly(new Server(URI.create("http://b"), new Secret("p")));
  }

  @Test
  void yamlsOwnTagsAreHarmless() {
    assertThat(read("channel: !!str 12").channel()).isEqualTo(12);
  }

  @Test
  void tabsThatAreNotIndentationAreSpaces() {
    assertThat(read("mode:\tthrifty\t# slow\n\t\nchannel: 12\t\n"))
        .isEqualTo(read("mode: thrifty\nchannel: 12"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          server:\\n\\turl: http://a             | :2: YAML does not allow a tab
          server:\\n\u00A0\u00A0url: http://a    | :2: replace the no-break space
          mode: \u201Cfast\u201D                 | :1: replace the curly quotes
          server: {url: ${URL}}                  | :1: inside { } or [ ], put a variable in quotes
          folder: "C:\\data"                     | :1: a backslash in double quotes
          folder: "data\\nmode: fast             | :1: the quote that opens here is never closed
          server: {url: x\\nmode: fast           | :1: the { or [ that opens here
          mode: fast\\nchannel:12\\nfolder: x    | :2: expected 'key: value'
          server: {url:x}                        | server.url: write a colon and a space
          mode: fast\\n---\\nmode: fast          | :3: a second document
          mode: ${UNSET}                         | mode: the environment variable UNSET is not set
          mode: ${ UNSET }                       | mode: write a variable as ${NAME}
          report-period: 10                      | the unit is missing
          channel: 11.5                          | expected a whole number
          channel: 12.000                        | the point could mark decimals or thousands
          report-period: 6M                      | the unit must be
          server: {password: !secret db}         | :1: tags such as !secret are not read
          server: !include {url: 'http://a'}     | :1: tags such as !secret are not read
          folder: "\\UFFFFFFFF"                 | :1: a backslash in double quotes
          %YAML 2.0\\n---\\nmode: fast           | :1: not valid YAML
          channel: [11]                          | but got a list
          """)
  void namesTheCause(String yaml, String message) {
    assertThatThrownBy(() -> read(yaml.replace("\\n", "\n").replace("\\t", "\t")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "server: {url: 'http://me:hunter2@db'}",
        "server: {url: 'http://db?u=me&p=hunter2'}",
        "server: http://me:hunter2@db",
        "server: {password:hunter2}",
        "server: {password: a, hunter2}",
        "server: {url: http://db/a,password:hunter2}",
        "server: {pasword: hunter2}",
        "server: {password: [hunter2]}",
        "server:\n  password: *hunter2",
        "server:\n  password: !hunter2",
        "server:\n  password: \"hunter2",
        "server:\n  password: ${hunter2",
        "server:\n  url: x\n    password hunter2",
        "channel: ${PASSWORD}"
      })
  void aMistakeNeverEchoesASecret(String yaml) {
    assertThatThrownBy(() -> read(yaml))
        .isInstanceOf(BadInputException.class)
        .hasMessageNotContaining(PASSWORD);
  }

  @Test
  void printingHidesSecrets() {
    Site site = read("server: {url: 'http://db', password: '${PASSWORD}'}");

    assertThat(site + Yaml.print(SCHEMA.toPlain(site)))
        .contains("password: (hidden)")
        .doesNotContain(PASSWORD);
  }

  @Test
  void limitsNestingAndWhatAliasesExpandTo() {
    StringBuilder doubling = new StringBuilder("a0: &a0 [x, x]\n");
    for (int i = 1; i < 40; i++) {
      doubling.append("a%d: &a%<d [*a%d, *a%<d]\n".formatted(i, i - 1));
    }

    assertThatThrownBy(() -> read(doubling.toString())).hasMessageContaining("500000 values");
    assertThatThrownBy(() -> read("[".repeat(10_000))).hasMessageContaining("16 levels");
  }

  @Test
  void anyDamageGivesAValueOrAMessage() {
    String good =
        "mode: fast\nserver: &s {url: 'http://a', password: \"${HOST}\"}\nspares:\n- *s\n";
    String noise = "{}[]:,-#&*!|>'\"%@`?\\$ \t\n\u0007\uD83D\uDE000xUu<";
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 5000; i++) {
      StringBuilder text = new StringBuilder(good);
      for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        text.replace(at, at + random.nextInt(3), "" + noise.charAt(random.nextInt(noise.length())));
      }
      try {
        read(text.toString());
      } catch (BadInputException e) {
        assertThat(e).as(text.toString()).hasMessageMatching("(?s)site\\.yaml:\\d+: .+");
        refused++;
      }
    }
    assertThat(refused).isBetween(1000, 4999);
  }

  private static Site read(String yaml) {
    return SCHEMA.read(
        Yaml.parse(yaml, "site.yaml"),
        FOLDER,
        Map.of("HOST", "db", "EMPTY", "", "NESTED", "${HOST}", "PASSWORD", PASSWORD));
  }
}
