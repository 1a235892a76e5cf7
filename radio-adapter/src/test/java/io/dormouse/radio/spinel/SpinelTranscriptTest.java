package io.dormouse.radio.spinel;

import static java.lang.Integer.parseInt;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.contract.FaultyCable;
import io.dormouse.radio.contract.ScriptedAir;
import io.dormouse.radio.mac.MacFrame;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Holds the codec to recordings of OpenThread's own simulated RCP firmware. */
class SpinelTranscriptTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final Pattern HEAD =
      Pattern.compile("tid=(\\d+) (\\w+)(?: (\\w+)\\((\\d+)\\))?.*");
  private static final List<String> COMMANDS =
      List.of("", "RESET", "GET", "SET", "INSERT", "REMOVE", "IS", "INSERTED", "REMOVED");

  private record Row(String scenario, boolean request, String hex, String meaning) {
    boolean isSpoiled() {
      return meaning.startsWith("wrong HDLC FCS");
    }

    String head(int group) {
      Matcher head = HEAD.matcher(meaning);
      assertThat(head.matches()).as(meaning).isTrue();
      return head.group(group);
    }

    @Nullable String field(String name) {
      Matcher field = Pattern.compile("\\b" + name + "=('[^']*'|\\S+)").matcher(meaning);
      return field.find() ? field.group(1).replace("'", "") : null;
    }
  }

  private List<Row> rows;

  @BeforeEach
  void readTranscripts() throws IOException {
    rows =
        Files.readAllLines(Project.referenceData("spinel-transcripts.tsv")).stream()
            .filter(line -> !line.startsWith("#"))
            .skip(1)
            .map(line -> line.split("\t"))
            .map(cells -> new Row(cells[0], cells[2].equals("host>rcp"), cells[3], cells[4]))
            .toList();
    assertThat(rows).hasSizeGreaterThan(150);
  }

  @Test
  void readsEveryFrame() {
    for (Row row : rows) {
      List<Map<String, Object>> frames = SpinelDump.describe(HEX.parseHex(row.hex()));
      assertThat(frames).as(row.meaning()).hasSize(1);
      if (row.isSpoiled()) {
        assertThat(frames.get(0)).containsOnlyKeys("error");
      } else {
        assertThat(frames.get(0)).as(row.meaning()).containsAllEntriesOf(expectedFields(row));
      }
    }
  }

  @Test
  void readsTheAddressesAndPayloadsOfReceivedFrames() {
    assertThat(received("unicast-acked@A"))
        .containsEntry("source", "0b02")
        .containsEntry("destination", "0001")
        .containsEntry("pan", "1a2b")
        .containsEntry("data", HEX.formatHex("21.5C".getBytes(UTF_8)));
    assertThat(received("unicast-extended@B"))
        .containsEntry("source", "0201a2a3a4a5a6a7")
        .containsEntry("destination", "0202b2b3b4b5b6b7");
    assertThat(received("broadcast@B")).containsEntry("destination", "ffff");
    assertThat(received("hdlc-escaping@B")).containsEntry("data", "7e7d1113f8005e5d");
    assertThat(received("source-match-extended@A"))
        .containsEntry("frame", "poll")
        .containsEntry("source", "0202b2b3b4b5b6b7");
  }

  @Test
  void encodesEveryRequestByteForByte() {
    List<Row> requests = rows.stream().filter(row -> row.request() && !row.isSpoiled()).toList();
    assertThat(requests).hasSizeGreaterThan(70);
    for (Row row : requests) {
      byte[] encoded = request(row).inTransaction(parseInt(row.head(1))).toHdlc();
      assertThat(HEX.formatHex(encoded)).as(row.meaning()).isEqualTo(row.hex());
    }
  }

  @Test
  void bringsUpTheRecordedFirmware() {
    Map<Integer, SpinelFrame> recorded = new HashMap<>();
    SpinelReader replies =
        new SpinelReader(frame -> recorded.put(frame.property(), frame), text -> {}, cause -> {});
    rows.stream()
        .filter(row -> !row.request() && row.scenario().equals("identify@A"))
        .forEach(row -> replies.read(HEX.parseHex(row.hex())));
    RcpBench bench = new RcpBench();
    recorded.forEach(
        (code, reply) ->
            Property.of(code)
                .ifPresent(
                    known -> bench.rcp.identify(known, new ValueWriter().bytes(reply.value()))));

    bench.start();

    assertThat(bench.heard.latest().toString()).contains("OPENTHREAD/8a19434b8", "RCP API 11");
  }

  @Test
  void theVirtualRcpAnswersAsTheRecordedOneDid() {
    VirtualScheduler time = new VirtualScheduler();
    FaultyCable cable = new FaultyCable(time);
    new VirtualRcp(cable.radioEnd(), new ScriptedAir(time));
    StringBuilder answered = new StringBuilder();
    cable.hostEnd().open(new Collector(answered));
    time.advance(Duration.ZERO);
    StringBuilder recorded = new StringBuilder();
    for (Row row : rows) {
      boolean settingUp =
          row.scenario().matches("(reset|set-before.*|bring-up|read-back|unsup.*)@A");
      boolean matching = row.scenario().matches("source-match.*@A");
      if (settingUp || (matching && !row.meaning().contains("psdu"))) {
        if (row.request()) {
          cable.hostEnd().write(HEX.parseHex(row.hex()));
        } else {
          recorded.append(row.hex());
        }
      }
    }

    time.advance(Duration.ofSeconds(1));

    assertThat(answered.toString()).isNotEmpty().isEqualTo(recorded.toString());
  }

  private Map<String, Object> received(String scenario) {
    return rows.stream()
        .filter(row -> row.scenario().equals(scenario) && row.meaning().contains("IS STREAM_RAW"))
        .map(row -> SpinelDump.describe(HEX.parseHex(row.hex())).get(0))
        .findFirst()
        .orElseThrow();
  }

  private static Map<String, Object> expectedFields(Row row) {
    Map<String, Object> fields = new HashMap<>();
    fields.put("tid", parseInt(row.head(1)));
    fields.put("command", row.head(2).toLowerCase(Locale.ROOT));
    if (row.head(3) == null) {
      return fields;
    }
    boolean known = Property.of(parseInt(row.head(4))).isPresent();
    fields.put("property", known ? row.head(3) : "property " + row.head(4));
    if (row.field("status") != null) {
      fields.put("status", parseInt(row.field("status").replaceAll("\\D", "")));
      if (row.field("framePending") != null) {
        fields.put("frame_pending", row.field("framePending").equals("1"));
      }
    } else if (row.field("psdu") != null) {
      MacFrame frame = recordedFrame(row);
      fields.put("sequence", frame.sequence());
      fields.put("source", frame.source().toString());
      fields.put("data", HEX.formatHex(frame.payload()));
      fields.put("channel", parseInt(row.field("channel")));
      if (!row.request()) {
        fields.put("rssi_dbm", parseInt(row.field("rssi")));
        fields.put("lqi", parseInt(row.field("lqi")));
      }
    } else if (row.field("text") != null) {
      fields.put("value", row.field("text").replace("\\n", ""));
    } else if (row.field("value") != null) {
      String value = row.field("value");
      fields.put("value", known ? expectedValue(value) : "%02x".formatted(parseInt(value)));
    }
    return fields;
  }

  private static Object expectedValue(String value) {
    if (value.contains(",")) {
      return Stream.of(value.split(",")).map(Integer::valueOf).toList();
    }
    return isAddress(value) ? address(value).toString() : Integer.decode(value);
  }

  /** Builds a request from the words of the transcript, not from its bytes. */
  private static SpinelFrame request(Row row) {
    int command = COMMANDS.indexOf(row.head(2));
    if (command == SpinelFrame.RESET) {
      return row.field("type") == null ? cut(SpinelFrame.reset(), 0) : SpinelFrame.reset();
    }
    if (row.field("psdu") != null) {
      byte[] frame = recordedFrame(row).encode();
      SpinelFrame full = RawStream.transmit(frame, parseInt(row.field("channel")));
      return row.field("maxBackoffs") == null ? cut(full, 2 + frame.length + 2 + 1) : full;
    }
    String value = row.field("value");
    if (command == SpinelFrame.INSERT || command == SpinelFrame.REMOVE) {
      return PendingTable.change(command, address(value));
    }
    ValueWriter out = new ValueWriter();
    if (value != null) {
      out = isAddress(value) ? out.address(address(value)) : out.u8(parseInt(value));
    }
    return new SpinelFrame(0, command, parseInt(row.head(4)), out.toBytes());
  }

  /** The recording also tried leaving off optional fields, which the driver always sends. */
  private static SpinelFrame cut(SpinelFrame frame, int valueBytes) {
    return new SpinelFrame(
        0, frame.command(), frame.property(), Arrays.copyOf(frame.value(), valueBytes));
  }

  private static MacFrame recordedFrame(Row row) {
    byte[] psdu = HEX.parseHex(row.field("psdu"));
    return MacFrame.decode(Arrays.copyOf(psdu, psdu.length - MacFrame.FCS_BYTES));
  }

  private static boolean isAddress(String value) {
    return value.matches("0x\\w{4}|(\\w\\w:){7}\\w\\w");
  }

  private static NodeId address(String value) {
    return NodeId.parse(value.replaceAll("0x|:", ""));
  }

  private record Collector(StringBuilder hex) implements ByteLink.Listener {
    @Override
    public void onUp() {}

    @Override
    public void onBytes(byte[] bytes) {
      hex.append(HEX.formatHex(bytes));
    }

    @Override
    public void onDown(String cause) {}
  }
}
