package io.dormouse.radio.field;

import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeId;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The part of a report that seldom changes, and so travels only when it does. */
record Neighbourhood(List<NodeId> schedules, List<Neighbour> neighbours) {
  static final Neighbourhood NONE = new Neighbourhood(List.of(), List.of());

  // So many fit a document even when every address has 64 bits.
  private static final int MAX_SCHEDULES = 4;
  private static final int MAX_NEIGHBOURS = 24;
  private static final int NO_SCHEDULE = 0;
  private static final int PRIMARY_SCHEDULE = 1;
  private static final int OTHER_SCHEDULE = 2;
  private static final int NOTABLE_DB = 6;

  /** Keeps what fits: the first schedules and the strongest neighbours. */
  static Neighbourhood of(NodePlatform.Measurements now) {
    return new Neighbourhood(
        now.schedules().stream().limit(MAX_SCHEDULES).toList(),
        now.neighbours().stream()
            .sorted(Comparator.comparingInt(Neighbour::rssiDbm).reversed())
            .limit(MAX_NEIGHBOURS)
            .sorted(Comparator.comparing(Neighbour::id))
            .toList());
  }

  /** Whether the two differ by no more than the usual fading. */
  boolean resembles(Neighbourhood other) {
    return schedules.equals(other.schedules)
        && neighbours.size() == other.neighbours.size()
        && IntStream.range(0, neighbours.size())
            .allMatch(i -> resemble(neighbours.get(i), other.neighbours.get(i)));
  }

  private static boolean resemble(Neighbour a, Neighbour b) {
    return a.id().equals(b.id())
        && Objects.equals(a.synchronizer(), b.synchronizer())
        && Math.abs(a.rssiDbm() - b.rssiDbm()) < NOTABLE_DB;
  }

  Document toDocument() {
    WireWriter out = new WireWriter().u8(schedules.size());
    schedules.forEach(out::address);
    out.u8(neighbours.size());
    for (Neighbour neighbour : neighbours) {
      NodeId synchronizer = neighbour.synchronizer();
      out.address(neighbour.id()).u8(Math.max(-128, Math.min(127, neighbour.rssiDbm())));
      if (synchronizer == null) {
        out.u8(NO_SCHEDULE);
      } else if (schedules.indexOf(synchronizer) == 0) {
        out.u8(PRIMARY_SCHEDULE);
      } else {
        out.u8(OTHER_SCHEDULE).address(synchronizer);
      }
    }
    return new Document(out.toBytes());
  }

  static Neighbourhood read(WireReader in) {
    List<NodeId> schedules = in.list(in::address);
    return new Neighbourhood(
        List.copyOf(schedules),
        List.copyOf(
            in.list(
                () -> new Neighbour(in.address(), (byte) in.u8(), readSchedule(in, schedules)))));
  }

  private static @Nullable NodeId readSchedule(WireReader in, List<NodeId> schedules) {
    int code = in.number(NO_SCHEDULE, OTHER_SCHEDULE);
    if (code == PRIMARY_SCHEDULE && schedules.isEmpty()) {
      throw new MalformedException("a neighbour shares a schedule that the node does not have");
    }
    return switch (code) {
      case PRIMARY_SCHEDULE -> schedules.get(0);
      case OTHER_SCHEDULE -> in.address();
      default -> null;
    };
  }
}
