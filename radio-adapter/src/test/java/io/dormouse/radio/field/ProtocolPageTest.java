package io.dormouse.radio.field;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Plays the conversation that docs/protocol.md spells out, and compares every byte. */
class ProtocolPageTest {
  private static final Pattern EXAMPLE = Pattern.compile("(?s)```frame\\R(.*?)```");
  private static final Pattern BYTES = Pattern.compile("(?m)^[0-9a-f]{2}(?: [0-9a-f]{2})*");

  private final String page;

  ProtocolPageTest() throws IOException {
    Path root = Path.of(System.getProperty("dormouse.root", "."));
    page = Files.readString(root.resolve("docs/protocol.md"));
  }

  @Test
  void theKeysAreThoseThatTheSiteKeyGives() {
    String key = Bench.KEY.nodeKey(NodeId.parse("002a")).toHex();

    assertThat(page).contains(Bench.KEY.toHex(), key.substring(0, 32), key.substring(32));
  }

  @Test
  void theExamplesAreTheFramesOfAConversation() {
    Bench bench = new Bench();
    Mote relay = bench.add("0007");
    Mote mote = bench.add(NodeId.parse("002a"), relay);
    mote.neighbours = List.of(new Neighbour(relay.id, -71, relay.id));
    List<byte[]> frames = new ArrayList<>();
    bench.losesUp = frame -> frame.length > 0 && frame[5] == 2 * 0x2a && !frames.add(frame);
    bench.losesDown = frame -> !frames.add(frame);
    bench.run(60);
    mote.read(21.5);
    bench.gateway.command(mote.id, 1, NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(0.5)));
    bench.run(5);

    assertThat(frames.stream().map(HexFormat.of()::formatHex).toList()).isEqualTo(examples());
  }

  private List<String> examples() {
    return EXAMPLE
        .matcher(page)
        .results()
        .map(example -> BYTES.matcher(example.group(1)).results().map(MatchResult::group))
        .map(lines -> lines.collect(Collectors.joining()).replace(" ", ""))
        .toList();
  }
}
