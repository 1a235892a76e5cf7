package io.dormouse.radio.xbee;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Frames from Digi's manuals and from public reports, with the fields that those give. */
class ReferenceFramesTest {
  @TestFactory
  Stream<DynamicTest> givesTheListedFields() throws IOException {
    return Files.readAllLines(Project.referenceData("xbee-frames.tsv")).stream()
        .skip(1)
        .map(line -> line.split("\t"))
        .map(row -> DynamicTest.dynamicTest(row[0], () -> check(row)));
  }

  private static void check(String[] row) {
    ApiMode mode = ApiMode.numbered(Long.parseLong(row[1])).orElseThrow();
    byte[] line = HexFormat.ofDelimiter(" ").parseHex(row[2]);
    Map<String, String> expected = new HashMap<>();
    for (String pair : row[4].split(";")) {
      expected.put(pair.substring(0, pair.indexOf('=')), pair.substring(pair.indexOf('=') + 1));
    }
    expected.remove("note");
    expected.put("frame_type", row[3]);

    XBeeFrame frame = Decoded.from(line, mode, new Random(1)).frames.get(0);
    List<Map<String, Object>> described = XBeeDump.describe(line, mode);

    assertThat(mode.encode(frame)).isEqualTo(line);
    assertThat(described).hasSize(1).isEqualTo(XBeeDump.describe(line, null));
    if (expected.containsKey("malformed")) {
      assertThat(described.get(0)).containsOnlyKeys("error");
      return;
    }
    Map<String, Object> fields = new HashMap<>(described.get(0));
    if (frame.type().carriesSamples()) {
      fields.putAll(asListed(IoSamples.of(frame)));
    }
    expected.forEach(
        (key, value) ->
            assertThat(String.valueOf(fields.get(key))).as(key).isEqualToIgnoringCase(value));
  }

  /** Puts decoded values back into the masks and words that the file lists. */
  private static Map<String, String> asListed(IoSamples samples) {
    Map<String, String> listed = new HashMap<>();
    int mask = Arrays.stream(samples.channels()).map(channel -> 1 << channel).sum();
    listed.put("samples", "%02x".formatted(samples.sets()));
    listed.put("digital_mask", "%04x".formatted(mask & 0xFFFF));
    listed.put("analog_mask", "%02x".formatted(mask >> 16));
    listed.put("mask", "%04x".formatted(mask & 0xFFFF | mask >> 16 << 9));
    for (int set = 0; set < samples.sets(); set++) {
      Map<String, Integer> words = new HashMap<>();
      for (int channel : samples.channels()) {
        String name = IoSamples.CHANNELS.get(channel);
        boolean digital = name.startsWith("dio");
        words.merge(
            digital ? "dio" : name,
            samples.value(set, channel) << (digital ? channel : 0),
            Integer::sum);
      }
      words.forEach(
          (name, word) -> listed.merge(name, "%04x".formatted(word), (a, b) -> a + "," + b));
    }
    return listed;
  }
}
