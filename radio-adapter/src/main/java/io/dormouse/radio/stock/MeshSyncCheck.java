package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Durations;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Says whether every module of a mesh has lately shown that it is in step, and has those asked that
 * have not. Each must show it once: on a lossy network they would hardly all do so in one wake.
 */
final class MeshSyncCheck {
  /** A change spreads at the next wake, and a node that misses it gets one more. */
  private static final int WAKES_TO_SETTLE = 2;

  private static final int LEAST_WAKES_VALID = 8;

  private final Mesh mesh;
  private final MeshClock clock;
  private long from;

  MeshSyncCheck(Mesh mesh, MeshClock clock) {
    this.mesh = mesh;
    this.clock = clock;
  }

  /** Discards what the modules have said so far. */
  void restart() {
    from = Math.max(from, clock.wakes() + 1);
  }

  /** Discards it too, and counts nothing until what has just been written has had its effect. */
  void onWritten() {
    from = Math.max(from, clock.wakes() + WAKES_TO_SETTLE);
  }

  boolean hasBegun() {
    return clock.wakes() >= from;
  }

  /** Whether a network in good health would long have been counted. */
  boolean isOverdue() {
    return clock.wakes() - from > 2 * wakesValid();
  }

  /** Whether a member's answers count. If they do not, it is asked again. */
  boolean isFresh(MeshMember member) {
    boolean fresh = hasAnswered(member) && clock.wakes() - member.checkedIn <= wakesValid();
    member.checkWanted |= !fresh && hasBegun();
    return fresh;
  }

  /** What keeps a member from counting as in step. If anything does, it is asked again. */
  Optional<String> fault(MeshMember member, boolean needsSync) {
    Optional<String> fault = describeFault(member, needsSync);
    member.checkWanted |= fault.isPresent() && hasBegun();
    return fault;
  }

  /**
   * What a change is waiting for; empty if it can go ahead.
   *
   * @param needsSync false where there is no sleep coordinator to hear
   */
  Optional<String> obstacle(boolean needsSync) {
    if (!hasBegun()) {
      return Optional.of("the network to wake");
    }
    // While one module holds things up, the rest are spared the questions.
    return first(member -> fault(member, needsSync))
        .or(() -> first(this::unsearched))
        .or(
            () ->
                first(member -> Optional.of(member + " to answer").filter(m -> !isFresh(member))));
  }

  /** Asks some members again, and names one, unless all have answered in the last two wakes. */
  Optional<String> awaitLatest(List<MeshMember> members) {
    List<MeshMember> stale =
        members.stream().filter(member -> member.checkedIn < clock.wakes() - 1).toList();
    stale.forEach(member -> member.checkWanted = true);
    return stale.stream().findFirst().map(member -> member + " to answer");
  }

  private Optional<String> describeFault(MeshMember member, boolean needsSync) {
    if (member.isSilent()) {
      return Optional.of(
          "%s, which does not answer. If it is gone for good, forget it; after %s of silence it is left out"
              .formatted(member, Durations.describe(mesh.site().mesh().giveUpAfter())));
    }
    if (!hasAnswered(member)) {
      return Optional.of(member + " to answer");
    }
    if (member.followsCycle() && !member.runsCycleOf(mesh.gateway)) {
      return Optional.of(member + ", which runs another cycle than the gateway's module");
    }
    return needsSync && member.followsCycle() && member.missedSyncs() > 0
        ? Optional.of(member + " to hear a sync; it has missed " + member.missedSyncs())
        : Optional.empty();
  }

  /** A relay that sends nothing is only found among the neighbours of the others. */
  private Optional<String> unsearched(MeshMember member) {
    return member.searchedAt != null
        ? Optional.empty()
        : Optional.of(member + " to list its neighbours");
  }

  /** For so many wakes an answer holds, which is long enough to ask all the others. */
  private long wakesValid() {
    return LEAST_WAKES_VALID + 2L * mesh.members().size();
  }

  private boolean hasAnswered(MeshMember member) {
    return member.isKnown() && member.checkedIn >= from;
  }

  /** Tests every member, so that all that need it are asked, and names the most stubborn. */
  private Optional<String> first(Function<MeshMember, Optional<String>> test) {
    List<String> faults =
        mesh.awaited().stream()
            .sorted((a, b) -> Integer.compare(b.failures, a.failures))
            .flatMap(member -> test.apply(member).stream())
            .toList();
    String more = faults.size() > 1 ? " (and for " + (faults.size() - 1) + " more)" : "";
    return faults.stream().findFirst().map(fault -> fault + more);
  }
}
