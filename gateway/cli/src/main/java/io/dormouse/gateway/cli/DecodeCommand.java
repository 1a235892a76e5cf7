package io.dormouse.gateway.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.BadInputException;
import io.dormouse.config.schema.Schema;
import io.dormouse.config.settings.PayloadSettings;
import io.dormouse.config.settings.Settings;
import io.dormouse.config.settings.StockProfile;
import io.dormouse.config.yaml.Yaml;
import io.dormouse.radio.spinel.SpinelDump;
import io.dormouse.radio.xbee.ApiMode;
import io.dormouse.radio.xbee.XBeeDump;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "decode",
    description = {
      "Explains bytes from a radio's serial line, one line a frame.",
      "With --payload or --text, it tries a layout on the data that a node's program sends.",
      "Damaged frames are named on standard error. The exit status is 2 if no frame is valid."
    })
final class DecodeCommand implements Callable<Integer> {
  private static final Pattern SEPARATOR = Pattern.compile("[\\h\\v,:-]+");
  private static final Pattern BYTES = Pattern.compile("(?:0[xX])?(\\p{XDigit}*)");

  private static final Pattern ESCAPE = Pattern.compile("\\\\([nrt0\\\\]|x\\p{XDigit}{2})");

  @Spec private CommandSpec spec;

  @Option(names = "--radio", paramLabel = "xbee|spinel", description = "The protocol.")
  private @Nullable String radio;

  @Option(
      names = "--api-mode",
      paramLabel = "1|2",
      description = "An XBee's API mode. Without it, either is accepted.")
  private @Nullable Integer apiMode;

  @Option(
      names = "--payload",
      description = "The bytes are a node's payloads, with | between two, and no frames.")
  private boolean payloads;

  @Option(
      names = "--text",
      description =
          "Each argument is one payload as text, in which \\n, \\r, \\t, \\0 and \\xHH are bytes. Put -- before one that starts with a minus sign.")
  private boolean text;

  @Option(
      names = "--layout",
      paramLabel = "YAML",
      description = "Read payloads by this payload section, such as '{format: lpp}'.")
  private @Nullable String layout;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Read payloads by the layouts and scales of this settings file.")
  private @Nullable Path config;

  @Option(
      names = "--node",
      paramLabel = "ID",
      description = "The sender, whose own settings in that file apply. A frame names its own.")
  private @Nullable String node;

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Parameters(
      arity = "1..*",
      paramLabel = "HEX",
      description =
          "The bytes, such as 7e00028a0075. Spaces, commas, colons and 0x may come between.")
  private List<String> hex;

  @Override
  public Integer call() throws JsonProcessingException {
    ObjectMapper mapper = new ObjectMapper();
    List<String> errors = new ArrayList<>();
    int valid = 0;
    List<Map<String, Object>> frames = payloads || text ? barePayloads() : frames();
    if (payloads || text || layout != null || config != null) {
      readPayloads(frames);
    }
    for (Map<String, Object> frame : frames) {
      if (frame.containsKey("error")) {
        errors.add(frame.get("error").toString());
      } else {
        valid++;
        spec.commandLine().getOut().println(json ? mapper.writeValueAsString(frame) : line(frame));
      }
    }
    if (valid == 0) {
      throw new BadInputException(
          errors.stream().distinct().reduce("no valid frame", (all, one) -> all + "; " + one));
    }
    errors.forEach(error -> spec.commandLine().getErr().println("skipped: " + error));
    if ((payloads || text)
        && frames.stream()
            .allMatch(
                frame -> List.of().equals(frame.get("readings")) && frame.containsKey("hint"))) {
      throw new BadInputException("no payload could be read: " + frames.get(0).get("hint"));
    }
    return 0;
  }

  private List<Map<String, Object>> barePayloads() {
    if (radio != null || apiMode != null) {
      throw new BadInputException(
          "--payload and --text take data without its frame, so leave out --radio and --api-mode");
    }
    Stream<byte[]> data =
        text
            ? hex.stream().map(DecodeCommand::unescaped)
            : Stream.of(String.join(" ", hex).split("\\|", -1)).map(DecodeCommand::bytes);
    return data.<Map<String, Object>>map(
            payload -> new LinkedHashMap<>(Map.of("data", HexFormat.of().formatHex(payload))))
        .toList();
  }

  private void readPayloads(List<Map<String, Object>> frames) {
    Settings settings =
        config == null ? Settings.parse("radios: [{type: simulated}]") : Settings.read(config);
    Map<NodeId, PayloadPreview> trials = new HashMap<>();
    for (Map<String, Object> frame : frames) {
      boolean received =
          payloads
              || text
              || (frame.containsKey("source")
                  && !frame.containsKey("samples")
                  && !frame.containsKey("identifier"));
      if (received && frame.containsKey("data")) {
        trials
            .computeIfAbsent(sender(frame), id -> new PayloadPreview(profile(settings, id)))
            .read(frame);
      }
    }
    trials.values().forEach(PayloadPreview::finish);
  }

  private NodeId sender(Map<String, Object> frame) {
    try {
      // No node has the broadcast address, so the site's settings apply to it.
      return NodeId.parse(
          String.valueOf(frame.getOrDefault("source", requireNonNullElse(node, "ffff"))));
    } catch (IllegalArgumentException e) {
      throw new BadInputException("--node: " + e.getMessage(), e);
    }
  }

  private StockProfile profile(Settings settings, NodeId sender) {
    StockProfile own = settings.profileOf(sender, settings.groupOf(sender).orElse(null)).stock();
    if (layout == null) {
      return own;
    }
    PayloadSettings tried =
        Schema.of(PayloadSettings.class)
            .read(Yaml.parse(layout, "--layout"), Path.of(""), Map.of());
    return new StockProfile(tried, own.scale(), own.battery(), own.speaks());
  }

  private List<Map<String, Object>> frames() {
    if (radio == null) {
      throw new BadInputException(
          "name the frames' protocol with --radio xbee or spinel, or give bare data with --payload or --text");
    }
    byte[] bytes = bytes(String.join(" ", hex));
    if (radio.equalsIgnoreCase("xbee")) {
      return XBeeDump.describe(bytes, apiMode == null ? null : mode(apiMode));
    }
    if (!radio.equalsIgnoreCase("spinel")) {
      throw new BadInputException("--radio is xbee or spinel, not '" + radio + "'");
    }
    if (apiMode != null) {
      throw new BadInputException("--api-mode is for --radio xbee only");
    }
    return SpinelDump.describe(bytes);
  }

  private static byte[] unescaped(String text) {
    return ESCAPE
        .matcher(new String(text.getBytes(UTF_8), ISO_8859_1))
        .replaceAll(
            escape -> {
              String code = escape.group(1);
              char c =
                  code.length() > 1
                      ? (char) HexFormat.fromHexDigits(code.substring(1))
                      : "\n\r\t\0\\".charAt("nrt0\\".indexOf(code));
              return Matcher.quoteReplacement(String.valueOf(c));
            })
        .getBytes(ISO_8859_1);
  }

  private static byte[] bytes(String hex) {
    StringBuilder digits = new StringBuilder();
    for (String word : SEPARATOR.split(hex, -1)) {
      Matcher bytes = BYTES.matcher(word);
      if (!bytes.matches() || word.length() % 2 != 0) {
        throw new BadInputException(
            "'" + word + "' is not bytes in hex: write two digits for each");
      }
      digits.append(bytes.group(1));
    }
    return HexFormat.of().parseHex(digits);
  }

  private static ApiMode mode(int number) {
    return ApiMode.numbered(number)
        .orElseThrow(() -> new BadInputException("--api-mode is 1 or 2, not " + number));
  }

  /** Frames come from outside, so their control characters must not reach a terminal. */
  private static String line(Map<String, Object> frame) {
    return frame.entrySet().stream()
        .map(Object::toString)
        .collect(Collectors.joining(" "))
        .replaceAll("\\p{Cc}", "?");
  }
}
