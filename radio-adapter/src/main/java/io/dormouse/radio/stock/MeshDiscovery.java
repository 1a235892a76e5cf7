package io.dormouse.radio.stock;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Asks the modules of a mesh for their neighbours, with FN. That also finds the nodes that send
 * nothing of their own.
 */
final class MeshDiscovery {
  private static final Duration EVERY = Duration.ofHours(24);
  private static final int STARTED_PER_WAKE = 2;

  /** Each round keeps a frame id for as long as it lasts. */
  private static final int UNDER_WAY = 16;

  /** Replies get lost, and a node that sends nothing may be known by no other means. */
  private static final int ROUNDS = 3;

  /** A search keeps the gateway's module from other commands for NT, and a little more. */
  private static final Duration OVERHEAD = Duration.ofSeconds(1);

  /** Several times what a module lists. Only a broken one answers without end. */
  private static final int MOST_NEIGHBOURS = 512;

  // A reply: FFFE, the address, a name and its NUL, 8 fixed bytes, and then as NO has it, DD (4)
  // and RSSI (1).
  private static final int ADDRESS_AT = 2;
  private static final int NAME_AT = 10;
  private static final int AFTER_NAME = 9;

  private final XBeeCoordinator coordinator;
  private final Scheduler scheduler;
  private final MeshClock clock;
  private final Mesh mesh;
  private final MeshLinks links;
  private final Consumer<NodeId> onFound;

  /** {@code onFound} is told of each neighbour, whether or not it is known. */
  MeshDiscovery(
      XBeeCoordinator coordinator,
      Scheduler scheduler,
      MeshClock clock,
      Mesh mesh,
      MeshLinks links,
      Consumer<NodeId> onFound) {
    this.coordinator = coordinator;
    this.scheduler = scheduler;
    this.clock = clock;
    this.mesh = mesh;
    this.links = links;
    this.onFound = onFound;
  }

  /** Starts the searches that are due. Call it once in a wake. */
  void proceed() {
    long room = UNDER_WAY - mesh.members().stream().filter(member -> member.searching).count();
    mesh.awaited(this::isDue).stream()
        .limit(clock.isOpen() ? Math.min(STARTED_PER_WAKE, room) : 0)
        .forEach(this::search);
  }

  private boolean isDue(MeshMember member) {
    Duration last = member.searchedAt;
    return member.isKnown()
        && !(member.local && member.busy)
        && member.failures == 0
        && !member.searching
        && (member.searchWanted
            || last == null
            || scheduler.uptime().minus(last).compareTo(EVERY) > 0);
  }

  private void search(MeshMember member) {
    long wake = clock.wakes();
    Map<NodeId, Optional<Integer>> found = new LinkedHashMap<>();
    member.searching = true;
    if (member.local) {
      member.busy = true;
      scheduler.schedule(
          coordinator.identity().discoveryTime().plus(OVERHEAD), () -> member.busy = false);
    }
    coordinator.findNeighbours(
        member.id(),
        listeningTime(),
        reply -> read(reply, found),
        () -> {
          member.searching = false;
          if (!member.node.forgotten && coordinator.isUp()) {
            found.remove(member.id());
            onRound(member, wake, found);
          }
        });
  }

  private void onRound(MeshMember member, long wake, Map<NodeId, Optional<Integer>> found) {
    // A round that finds nobody was lost, or the firmware has no FN.
    if (!found.isEmpty()) {
      member.listedIn = wake;
      found.keySet().forEach(onFound);
      links.onSearched(member, found);
    }
    if (member.visits++ == 0) {
      member.firstRoundIn = wake;
    }
    if (member.visits == ROUNDS) {
      member.visits = 0;
      member.searchWanted = false;
      member.searchedIn = member.firstRoundIn;
      member.searchedAt = scheduler.uptime();
    }
  }

  /** Replies are spread over NT, which may well be longer than a wake. */
  private Duration listeningTime() {
    long moreWakes = coordinator.identity().discoveryTime().dividedBy(mesh.gateway.wake()) + 1;
    return mesh.cycle().period().multipliedBy(moreWakes).plus(mesh.gateway.wake());
  }

  private static void read(byte[] reply, Map<NodeId, Optional<Integer>> found) {
    int nameEnd = NAME_AT;
    while (nameEnd < reply.length && reply[nameEnd] != 0) {
      nameEnd++;
    }
    int optional = reply.length - nameEnd - AFTER_NAME;
    if (optional < 0) {
      return;
    }
    NodeId id = NodeId.ofExtended(ByteBuffer.wrap(reply).getLong(ADDRESS_AT));
    int rssi = optional == 1 || optional == 5 ? reply[reply.length - 1] & 0xFF : 0;
    if (!XBeeCoordinator.isShared(id) && found.size() < MOST_NEIGHBOURS) {
      found.put(id, rssi == 0 ? Optional.empty() : Optional.of(-rssi));
    }
  }
}
