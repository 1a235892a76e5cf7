package io.dormouse.gateway.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.config.BadInputException;
import io.dormouse.radio.spinel.SpinelDump;
import io.dormouse.radio.xbee.ApiMode;
import io.dormouse.radio.xbee.XBeeDump;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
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
      "Damaged frames are named on standard error. The exit status is 2 if no frame is valid."
    })
final class DecodeCommand implements Callable<Integer> {
  private static final Pattern SEPARATOR = Pattern.compile("[\\h\\v,:-]+");
  private static final Pattern BYTES = Pattern.compile("(?:0[xX])?(\\p{XDigit}*)");

  @Spec private CommandSpec spec;

  @Option(
      names = "--radio",
      required = true,
      paramLabel = "xbee|spinel",
      description = "The protocol.")
  private String radio;

  @Option(
      names = "--api-mode",
      paramLabel = "1|2",
      description = "An XBee's API mode. Without it, either is accepted.")
  private @Nullable Integer apiMode;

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
    for (Map<String, Object> frame : frames()) {
      if (frame.containsKey("error")) {
        errors.add(frame.get("error").toString());
      } else {
        valid++;
        spec.commandLine().getOut().println(json ? mapper.writeValueAsString(frame) : text(frame));
      }
    }
    if (valid == 0) {
      throw new BadInputException(
          errors.stream().distinct().reduce("no valid frame", (all, one) -> all + "; " + one));
    }
    errors.forEach(error -> spec.commandLine().getErr().println("skipped: " + error));
    return 0;
  }

  private List<Map<String, Object>> frames() {
    if (radio.equalsIgnoreCase("xbee")) {
      return XBeeDump.describe(bytes(), apiMode == null ? null : mode(apiMode));
    }
    if (!radio.equalsIgnoreCase("spinel")) {
      throw new BadInputException("--radio is xbee or spinel, not '" + radio + "'");
    }
    if (apiMode != null) {
      throw new BadInputException("--api-mode is for --radio xbee only");
    }
    return SpinelDump.describe(bytes());
  }

  private byte[] bytes() {
    StringBuilder digits = new StringBuilder();
    for (String word : SEPARATOR.split(String.join(" ", hex), -1)) {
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
  private static String text(Map<String, Object> frame) {
    return frame.entrySet().stream()
        .map(Object::toString)
        .collect(Collectors.joining(" "))
        .replaceAll("\\p{Cc}", "?");
  }
}
