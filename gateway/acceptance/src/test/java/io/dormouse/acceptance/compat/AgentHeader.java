package io.dormouse.acceptance.compat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * What a build's {@code dormouse.h} declares. GCC's dump of it for Go programs has one line for
 * each declaration, with constants worked out and without the names of parameters, so no C is
 * parsed.
 */
final class AgentHeader {
  private static final Pattern CONSTANT = Pattern.compile("(?m)^const _(DM_\\w+) = (-?\\d+)$");
  private static final Pattern MACRO = Pattern.compile("(?m)^#define (DM_\\w+\\(?)");
  private static final Pattern FUNCTION = Pattern.compile("(?m)^func _(dm_\\w+) (.*?) __asm__");
  private static final Pattern TYPE = Pattern.compile("(?m)^type _(dm_\\w+) (.*)$");
  private static final Pattern PADDING = Pattern.compile("Godump_\\w+ [^;]*; ");

  /** A member's type runs to its semicolon, passing over those of a struct within it. */
  private static final Pattern MEMBER = Pattern.compile("(\\w+) ((?:[^;{]|\\{[^}]*})+);");

  /** Counts and capacities, which a program takes from the header that it is compiled with. */
  private static final String MAY_GROW =
      "DM_(KNOBS|TRAITS|TOTALS|CHILDREN|MAX_\\w+|SETTINGS_BYTES|STORAGE_BYTES)";

  /** The header says so: a program only allocates them. */
  private static final List<String> PRIVATE = List.of("dm_agent", "dm_document");

  private final String declarations;
  private final String macros;

  AgentHeader(Build build, Path scratch) throws IOException {
    String header = build.resolve(AgentProgram.FOLDER + "/include/dormouse.h").toString();
    Path dump = Files.createTempFile(scratch, "header", ".go");
    String compiled = scratch.resolve("header.s").toString();
    AgentProgram.gcc(
        scratch,
        "The header of " + build,
        List.of("-xc", "-S", "-fdump-go-spec=" + dump, "-o", compiled, header));
    declarations = Files.readString(dump);
    macros = AgentProgram.gcc(scratch, "The header of " + build, List.of("-E", "-dM", header));
  }

  Facts facts() {
    Facts facts = new Facts();
    all(MACRO, macros)
        .forEach(macro -> facts.add("dormouse.h defines " + macro.group(1).replace("(", "()")));
    all(FUNCTION, declarations)
        .forEach(
            function -> facts.add("dormouse.h declares " + function.group(1) + function.group(2)));
    constants()
        .forEach(
            (name, value) ->
                facts.add(name + " is " + (name.matches(MAY_GROW) ? "a constant" : value)));
    for (MatchResult type : all(TYPE, declarations)) {
      facts.add(type.group(1) + " is a type");
      if (type.group(2).startsWith("struct {") && !PRIVATE.contains(type.group(1))) {
        addMembers(facts, type.group(1), type.group(2));
      }
    }
    return facts;
  }

  /** The counts and capacities that are smaller than in a release's header. */
  List<String> shrunkSince(AgentHeader released) {
    Map<String, Long> before = released.constants();
    return constants().entrySet().stream()
        .filter(now -> now.getKey().matches(MAY_GROW))
        .filter(now -> now.getValue() < before.getOrDefault(now.getKey(), 0L))
        .map(
            now -> now.getKey() + " is " + now.getValue() + ", but was " + before.get(now.getKey()))
        .toList();
  }

  /** Their order counts, since a program may initialise a struct without naming its members. */
  private static void addMembers(Facts facts, String type, String struct) {
    String body = PADDING.matcher(struct.substring(struct.indexOf('{') + 1)).replaceAll("");
    List<MatchResult> members = all(MEMBER, body.replaceAll("\\[[\\d+]+]", "[]"));
    for (int i = 0; i < members.size(); i++) {
      String name = members.get(i).group(1);
      String memberType = members.get(i).group(2);
      boolean nested = memberType.contains("struct {");
      facts.add(
          "Member %d of %s is %s, of type %s"
              .formatted(i + 1, type, name, nested ? "struct" : memberType));
      if (nested) {
        addMembers(facts, type + "." + name, memberType);
      }
    }
  }

  private Map<String, Long> constants() {
    Map<String, Long> constants = new TreeMap<>();
    all(CONSTANT, declarations)
        .forEach(each -> constants.put(each.group(1), Long.parseLong(each.group(2))));
    return constants;
  }

  private static List<MatchResult> all(Pattern pattern, String text) {
    return pattern.matcher(text).results().toList();
  }
}
