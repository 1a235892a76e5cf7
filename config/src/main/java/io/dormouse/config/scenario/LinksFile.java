package io.dormouse.config.scenario;

import io.dormouse.config.BadInputException;
import io.dormouse.config.internal.Heap;
import io.dormouse.config.internal.TextStream;
import io.dormouse.config.schema.Unit;
import java.io.BufferedReader;
import java.io.IOException;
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
  private static final int BYTES_PER_LINK = 200;
  private static final Pattern PAIR =
      Pattern.compile("(\\d{1,5})[\\h;,]+(\\d{1,5})(?:[\\h;,]+(.*?))?[\\h;,]*");
  private static final Pattern EMPTY = Pattern.compile("[\\h;,]*");

  private LinksFile() {}

  static Topology.Links read(Path file) {
    try (TextStream text = new TextStream(file, file.toString(), MAX_BYTES, null)) {
      return read(file, text);
    } catch (IOException e) {
      throw TextStream.unreadable(file.toString(), e);
    }
  }

  private static Topology.Links read(Path file, TextStream text) throws IOException {
    BufferedReader lines = new BufferedReader(text);
    Map<List<Integer>, Topology.Link> links = new LinkedHashMap<>();
    long mostLinks = Heap.bytesForInput() / BYTES_PER_LINK;
    boolean inHeading = true;
    for (int number = 1; ; number++) {
      text.startRecord();
      String whole = lines.readLine();
      if (whole == null) {
        return new Topology.Links(List.copyOf(links.values()));
      }
      String line = whole.split("#", 2)[0].replace("\"", "").strip();
      if (EMPTY.matcher(line).matches() || (inHeading && !Character.isDigit(line.charAt(0)))) {
        continue;
      }
      inHeading = false;
      try {
        link(line).ifPresent(link -> add(link, links));
      } catch (IllegalArgumentException e) {
        throw new BadInputException(file + ":" + number + ": " + e.getMessage(), e);
      }
      if (links.size() > mostLinks) {
        throw Heap.refusal(file + ": more than the limit of " + mostLinks + " links");
      }
    }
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
