package io.dormouse.testbed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What nodes that people own send as data, with the readings that it means. */
public final class PayloadCases {
  private static final String FLOATS =
      "{payload: {format: binary, fields: [{channel: a, type: f32le}, {channel: b, type: f32le}]}}";
  private static final String INTEGERS =
      """
      {payload: {format: binary, fields: [{channel: a, type: i16le, per-count: 0.1}, \
      {channel: b, type: i16le, per-count: 0.1}, {channel: c, type: i16le, per-count: 0.1}]}}""";
  private static final String NCD = "ncd-temperature.yaml";

  public static final List<Case> ALL =
      List.of(
          plain("labelled", "C: 21.40, F: 70.52, B: 1003.2500", "c=21.4 f=70.52 b=1003.25"),
          plain("by position", "17,21.50,48.2\\r\\n", "field1=17 field2=21.5 field3=48.2"),
          plain("a word first", "T,21,3105,0\\n", "field2=21 field3=3105 field4=0"),
          plain("JSON", "{\"temp\": 21.4, \"humid\": 48.0}", "temp=21.4 humid=48"),
          plain("JSON made by hand", "{\"t1\":18.5, up:42}\\0", "t1=18.5 up=42"),
          new Case("a failed sensor", "{\"t\":nan,\"h\":48.5}", "{}", "h=48.5", 1, ""),
          plain("a line in two frames", "T=20\\r\\n | T=21 | .5\\r\\n", "t=20 t=21.5"),
          plain(
              "lines in one frame",
              "T=21.5\\r\\nT=21.6\\r\\nT=2 | 1.7\\r\\n",
              "t=21.5 t=21.6 t=21.7"),
          plain("NUL after the line", "17\\r\\n\\0", "field1=17"),
          new Case(
              "a thermometer's error value",
              "T=19.50\\n | T=-127.00\\n",
              "{scale: {t: {min: -55, max: 125}}}",
              "t=19.5",
              1,
              ""),
          new Case("floats", "hex 0000ac4100004042", FLOATS, "a=21.5 b=48", 0, ""),
          new Case("integers", "hex d6ffc7011d00", INTEGERS, "a=-4.2 b=45.5 c=2.9", 0, ""),
          new Case(
              "Cayenne LPP",
              "hex 0167ffd70268610302012c",
              "{payload: {format: lpp}}",
              "temperature_1=-4.1 humidity_2=48.5 analog_in_3=3",
              0,
              ""),
          new Case(
              "NCD sensor, type 1",
              "hex 7f000503e80700010011c6fe57",
              NCD,
              "battery=3.22 humidity=45.5 temperature=-4.25",
              0,
              ""),
          new Case("NCD power-up", "hex 7a00000001000052554e000000000000", NCD, "", 0, ""),
          new Case(
              "Waspmote text frame",
              "<=>\\x86\\x03#0000000000000012#n1#7#BAT:87#TC:-4.25#ACC:12;-40;1010#",
              "waspmote.yaml",
              "bat=87 tc=-4.25 acc.1=12 acc.2=-40 acc.3=1010",
              0,
              ""),
          new Case(
              "an API frame from a sender in transparent mode",
              "hex 7e001510010000000000000000fffe0000543d32312e350a90",
              "{}",
              "",
              0,
              "the sender's AP is wrong"));

  private static final Pattern ESCAPE = Pattern.compile("\\\\([nrt0]|x\\p{XDigit}{2})");

  private PayloadCases() {}

  /** Reads "hex 0a0b", or text with C's escapes. Two frames have " | " between them. */
  public static List<byte[]> frames(String payloads) {
    return Stream.of(payloads.split(" \\| "))
        .map(
            frame ->
                frame.startsWith("hex ")
                    ? HexFormat.of().parseHex(frame.substring(4))
                    : unescaped(frame))
        .toList();
  }

  private static byte[] unescaped(String text) {
    return ESCAPE
        .matcher(new String(text.getBytes(UTF_8), ISO_8859_1))
        .replaceAll(escape -> Matcher.quoteReplacement(byteOf(escape.group(1))))
        .getBytes(ISO_8859_1);
  }

  private static String byteOf(String code) {
    return code.length() > 1
        ? Character.toString(HexFormat.fromHexDigits(code.substring(1)))
        : ("\\" + code).translateEscapes();
  }

  private static Case plain(String name, String payloads, String readings) {
    return new Case(name, payloads, "{}", readings, 0, "");
  }

  /**
   * One node's frames.
   *
   * @param settings the node's own as YAML, or the name of an example file
   * @param readings as "channel=value", in order
   * @param hint a part of the hint; empty if all is readable
   */
  public record Case(
      String name, String payloads, String settings, String readings, int skipped, String hint) {
    /** The node's entry in a settings file, from an example's stock-nodes if it names one. */
    public String nodeSection() {
      if (!settings.endsWith(".yaml")) {
        return "\n    " + settings + "\n";
      }
      try {
        String example =
            Files.readString(Project.root().resolve("config/examples").resolve(settings));
        return "\n" + example.replaceFirst("(?s).*\nstock-nodes:\n(.*?)\n\\w.*", "$1").indent(2);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public String toString() {
      return name;
    }
  }
}
