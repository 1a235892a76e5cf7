package io.dormouse.config.yaml;

import io.dormouse.config.BadInputException;
import io.dormouse.config.TextFiles;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.Dump;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlVersionException;
import org.snakeyaml.engine.v2.schema.FailsafeSchema;

/** Parses and prints YAML. No message quotes the source, because a line may hold a secret. */
public final class Yaml {
  /** The size of the largest file that is read. */
  public static final int MAX_BYTES = 4 << 20;

  private static final Pattern UNQUOTED_VARIABLE = Pattern.compile("[{\\[].*[:,\\[] *\\$\\{");
  private static final Pattern ODD_SPACE = Pattern.compile("(^ *|:)[\\h&&[^ \\t]]");

  /** Tabs that part words or end a line. YAML allows them, but the parser does not. */
  private static final Pattern TABS =
      Pattern.compile("(?m)(?<=[:,{\\[-])[ \\t]++|(?<![ \\t])[ \\t]++(?=#|$)");

  private static final String BACKSLASH_ADVICE =
      "a backslash in double quotes starts an escape; use single quotes";

  private Yaml() {}

  public static Tree read(Path file) {
    return parse(TextFiles.read(file, MAX_BYTES), file.toString());
  }

  /**
   * Parses one document.
   *
   * @param source what messages call the text
   */
  public static Tree parse(String text, String source) {
    refuseOddSpaces(text, source);
    String spaced = TABS.matcher(text).replaceAll(tabs -> tabs.group().replace('\t', ' '));
    LoadSettings settings = LoadSettings.builder().setCodePointLimit(MAX_BYTES).build();
    try {
      return new TreeBuilder(new Parse(settings).parseString(spaced).iterator(), source).document();
    } catch (MarkedYamlEngineException e) {
      throw explain(e, text, source);
    } catch (ReaderException e) {
      int offset = Math.max(0, text.indexOf(e.getCodePoint()));
      throw new BadInputException(
          "%s:%d: remove the control character U+%04X"
              .formatted(source, text.substring(0, offset + 1).lines().count(), e.getCodePoint()));
    } catch (YamlVersionException e) {
      throw atFirst("%YAML", text, source, "not valid YAML 1; remove the %YAML line");
    } catch (NumberFormatException e) {
      // The scanner lets this out for an escape beyond Unicode.
      throw atFirst("\\U", text, source, BACKSLASH_ADVICE);
    }
  }

  /** Prints maps, lists and texts. */
  public static String print(Object plain) {
    DumpSettings settings =
        DumpSettings.builder()
            .setSchema(new FailsafeSchema())
            .setDefaultFlowStyle(FlowStyle.BLOCK)
            .setIndicatorIndent(2)
            .setIndentWithIndicator(true)
            .setSplitLines(false)
            .setDereferenceAliases(true)
            .build();
    return new Dump(settings).dumpToString(plain);
  }

  // YAML takes these for letters, so they would quietly change the structure.
  private static void refuseOddSpaces(String text, String source) {
    Iterator<String> lines = text.lines().iterator();
    for (int number = 1; lines.hasNext(); number++) {
      if (ODD_SPACE.matcher(lines.next().split("#", 2)[0]).find()) {
        throw new BadInputException(
            source + ":" + number + ": replace the no-break space with an ordinary space");
      }
    }
  }

  /** For the failures that the parser gives no place. */
  private static BadInputException atFirst(
      String culprit, String text, String source, String advice) {
    long before = text.lines().takeWhile(line -> !line.contains(culprit)).count();
    return new BadInputException(source + ":" + (before + 1) + ": " + advice);
  }

  private static BadInputException explain(
      MarkedYamlEngineException failure, String text, String source) {
    int found = failure.getProblemMark().map(Mark::getLine).orElse(0);
    int began = failure.getContextMark().map(Mark::getLine).orElse(found);
    String line = text.lines().skip(found).findFirst().orElse("");
    String context = String.valueOf(failure.getContext());
    int at = found;
    String advice;
    if (line.contains("\t")) {
      advice = "YAML does not allow a tab here; use spaces";
    } else if (UNQUOTED_VARIABLE.matcher(line).find()) {
      advice = "inside { } or [ ], put a variable in quotes: \"${NAME}\"";
    } else if (context.contains("double-quoted")) {
      advice = BACKSLASH_ADVICE;
    } else if (context.contains("quoted scalar")) {
      at = began;
      advice = "the quote that opens here is never closed";
    } else if (context.contains("flow")) {
      at = began;
      advice = "the { or [ that opens here lacks a comma or its closing bracket";
    } else if (context.contains("simple key")) {
      at = began;
      advice = "expected 'key: value', with a space after the colon";
    } else {
      advice =
          "not valid YAML; check the indentation and the colons of this line and the one before,"
              + " and put a value that holds ': ' or starts with a symbol in quotes";
    }
    return new BadInputException(source + ":" + (at + 1) + ": " + advice);
  }
}
