package io.dormouse.config.scenario;

import io.dormouse.config.BadInputException;
import io.dormouse.config.TextFiles;
import io.dormouse.config.schema.Unit;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a table of measured links. Spaces, tabs, semicolons or commas may part the columns. A
 * heading, comments, a node's link to itself and a pair without a measurement are passed over.
 */
final class LinksFile {
  private static final int MAX_BYTES = 32 << 20;
  private static final Pattern PAIR =
      Pattern.compile("(\\d{1,5})[\\h;,]+(\\d{1,5})(?:[\\h;,]+(.*?))?[\\h;,]*");
  private static final Pattern EMPTY = Pattern.compile("[\\h;,]*");

  private LinksFile() {}

  static Topology.Links read(Path file) {
    List<String> lines = TextFiles.read(file, MAX_BYTES).lines().toList();
    Map<List<Integer>, Topology.Link> links = new LinkedHashMap<>();
    boolean inHeading = true;
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).split("#", 2)[0].replace("\"", "").strip();
      if (EMPTY.matcher(line).matches() || (inHeading && !Character.isDigit(line.charAt(0)))) {
        continue;
      }
      inHeading = false;
      try {
        link(line).ifPresent(link -> add(link, links));
      } catch (IllegalArgumentException e) {
        throw new BadInputException(file + ":" + (i + 1) + ": " + e.getMessage(), e);
      }
    }
    return new Topology.Links(List.copyOf(links.values()));
  }

  private static Optional<Topology.Link> link(String line) {
    Matcher columns = PAIR.matcher(line);
    Require.that(columns.matches(), "expected 'sender receiver probability', such as 1 0 0.85");
    int sender = Integer.parseInt(columns.group(1));
    int receiver = Integer.parseInt(columns.group(2));
    String measured = columns.group(3);
    if (measured == null || measured.isEmpty() || sender == receiver) {
      return Optional.empty();
    }
    try {
      Unit unit = measured.endsWith("%") ? Unit.PERCENT : Unit.NONE;
      // No probability reaches a thousand, so a comma can only mark decimals.
      return Optional.of(
          new Topology.Link(sender, receiver, unit.parse(measured.replace(',', '.'))));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          Objects.requireNonNullElse(e.getMessage(), "expected a probability from 0 to 1"), e);
    }
  }

  private static void add(Topology.Link link, Map<List<Integer>, Topology.Link> links) {
    Topology.Link earlier = links.put(List.of(link.sender(), link.receiver()), link);
    Require.that(
        earlier == null || earlier.equals(link), "this link was given another probability before");
  }
}
