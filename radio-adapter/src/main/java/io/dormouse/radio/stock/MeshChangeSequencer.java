package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.MeshTraits;
import io.dormouse.analytics.model.NodeSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Changes a mesh one write at a time, each only after every module has shown that it is in step.
 *
 * <p>The next step always follows from what the modules last said, and from no memory of the steps
 * before. So a lost reply, a restart or a power cycle at any point costs just another round.
 */
final class MeshChangeSequencer {
  private static final Logger LOG = LoggerFactory.getLogger(MeshChangeSequencer.class);

  /** A module that accepts a write this often, to no effect, will never take it. */
  private static final int WRITES = 5;

  private final Map<String, Integer> writes = new HashMap<>();
  private final Mesh mesh;
  private final MeshSyncCheck syncCheck;
  private final MeshWriter writer;
  private final MeshPowerPlanner power;
  private final MeshSleepPlanner sleep;
  private NodeSettings wanted = NodeSettings.NONE;
  private @Nullable String waitingFor;
  private @Nullable String refusal;

  MeshChangeSequencer(
      Mesh mesh,
      MeshSyncCheck syncCheck,
      MeshWriter writer,
      MeshPowerPlanner power,
      MeshStore store) {
    this.mesh = mesh;
    this.syncCheck = syncCheck;
    this.writer = writer;
    this.power = power;
    sleep = new MeshSleepPlanner(mesh, writer, store, this::refuse);
  }

  /** Takes the network's part of a new command to any member, over that of older ones. */
  void want(NodeSettings settings) {
    NodeSettings shared = settings.only(MeshTraits.SHARED::contains);
    if (!shared.differingFrom(wanted).isEmpty()) {
      wanted = wanted.with(shared);
      refusal = null;
    }
  }

  /** What holds up the change that is under way; null if there is none. */
  @Nullable String waitingFor() {
    return waitingFor;
  }

  /** Why the latest change of the whole network was given up. */
  @Nullable String refusal() {
    return refusal;
  }

  /**
   * Whether a member's own answers bear out its command. If they are too old, it is asked again.
   */
  boolean isConfirmed(MeshMember member, PendingMeshCommand pending) {
    NodeSettings open = pending.open();
    if (writer.isBusy()
        || writer.isUnfinished(member)
        || !sleep.isMet(open)
        || !power.isMet(member)) {
      return false;
    }
    return syncCheck.isFresh(member)
        && (!isShared(open) || syncCheck.fault(member, true).isEmpty())
        && sleep.successor(open).map(syncCheck::isFresh).orElse(true);
  }

  /** Starts the next write, if one is due and safe. */
  void proceed() {
    wanted = wanted.only(this::isStillPending);
    if (!writer.isBusy()) {
      waitingFor = next().orElse(null);
    }
  }

  private boolean isStillPending(Knob<?> knob) {
    NodeSettings value = wanted.only(knob::equals);
    return mesh.members().stream()
        .anyMatch(
            member ->
                member.pending != null && value.differingFrom(member.pending.open()).isEmpty());
  }

  private Optional<String> next() {
    Optional<MeshMember> unfinished = mesh.awaited(writer::isUnfinished).stream().findFirst();
    for (MeshMember member : mesh.awaited(writer::isUnfinished)) {
      if (!member.busy && (member.local || mayBeWritten(member))) {
        writer.finish(member);
        return Optional.of(member + " to finish a write that broke off");
      }
    }
    Optional<String> urgent =
        Stream.concat(sleep.demoteRival(wanted).stream(), power.raises())
            .filter(step -> mayBeWritten(step.member()) && !writer.isUnfinished(step.member()))
            .findFirst()
            .map(this::take);
    return urgent
        .or(() -> power.onTrial().flatMap(this::judgeTrial))
        .or(
            () ->
                unfinished.map(
                    member -> syncCheck.fault(member, false).orElse(member + " to answer")))
        .or(this::restoreCoordinator)
        .or(this::changeSleep)
        .or(() -> power.nextToLower().map(this::lowerPower))
        .or(this::straggler);
  }

  /**
   * For the writes that wait for no other module. One that may coordinate is given the running
   * cycle with them, which would be a change of cycle if it ran another.
   */
  private boolean mayBeWritten(MeshMember member) {
    return syncCheck.isFresh(member)
        && (!member.isEligible() || syncCheck.fault(member, false).isEmpty());
  }

  private Optional<String> judgeTrial(MeshMember member) {
    Optional<String> obstacle = syncCheck.obstacle(true);
    if (obstacle.isEmpty() && !power.hasFailedTrial(member)) {
      power.endTrial(member);
      return Optional.empty();
    }
    String missing = silenceOnTrial(member).or(() -> obstacle).orElse(member + " to answer");
    // Under a long cycle, a node that is cut off would be left out before the sync check is
    // overdue.
    if (!power.hasFailedTrial(member)
        && !syncCheck.isOverdue()
        && mesh.awaited(mesh::isLongSilent).isEmpty()) {
      return Optional.of(missing);
    }
    power.failTrial(member, "with less power, the network waited in vain for " + missing);
    if (mayBeWritten(member) && !writer.isUnfinished(member)) {
      return power.undo(member).map(this::take);
    }
    if (member.isSilent()) {
      power.undoBlind(member);
    }
    return Optional.of(missing);
  }

  /** The usual advice, to forget a silent node, would end the trial with that node cut off. */
  private Optional<String> silenceOnTrial(MeshMember lowered) {
    if (lowered.isSilent()) {
      return Optional.of(
          lowered
              + ", which has not answered since its power was lowered. A power cycle of that node restores its power");
    }
    return mesh.awaited(MeshMember::isSilent).stream()
        .findFirst()
        .map(
            other ->
                other + ", which has not answered since the power of " + lowered + " was lowered");
  }

  /**
   * A handover that was refused or called off must not leave the network without a preferred one.
   */
  private Optional<String> restoreCoordinator() {
    Optional<MeshMember> former = sleep.steppedDown();
    if (former.isEmpty() || wanted.has(Knob.SYNCHRONIZER)) {
      return Optional.empty();
    }
    List<MeshMember> preferred = mesh.awaited(MeshMember::isPreferred);
    if (!preferred.isEmpty()) {
      if (preferred.stream().anyMatch(syncCheck::isFresh)) {
        sleep.endHandOver();
      }
      return Optional.empty();
    }
    return syncCheck
        .obstacle(!isLeaderless())
        .or(() -> syncCheck.awaitLatest(sleep.formerlyPreferred()))
        .or(() -> Optional.of(take(sleep.reinstate(former.get()))));
  }

  private boolean isLeaderless() {
    return mesh.awaited(member -> member.followsCycle() && member.missedSyncs() == 0).isEmpty();
  }

  /** The network has taken a change, but a member has yet to show that it has too. */
  private Optional<String> straggler() {
    return mesh
        .awaited(member -> member.pending != null && isShared(member.pending.open()))
        .stream()
        .flatMap(member -> syncCheck.fault(member, true).stream())
        .findFirst();
  }

  private static boolean isShared(NodeSettings settings) {
    return settings.knobs().stream().anyMatch(MeshTraits.SHARED::contains);
  }

  private Optional<String> changeSleep() {
    if (sleep.isMet(wanted)) {
      return Optional.empty();
    }
    if (sleep.hasSynchronizer(wanted)) {
      return syncCheck
          .obstacle(true)
          .or(() -> sleep.changeCycle(wanted).map(this::take))
          .or(() -> Optional.of(oneCoordinator()));
    }
    // Where nobody sends syncs, naming a coordinator is the cure.
    boolean leaderless = isLeaderless();
    Optional<String> obstacle = syncCheck.obstacle(!leaderless);
    if (obstacle.isPresent()) {
      return obstacle;
    }
    Optional<MeshMember> next = sleep.successor(wanted);
    if (next.isEmpty()) {
      refuse(Knob.SYNCHRONIZER, "that module does not answer, or is not in synchronous sleep");
      return Optional.empty();
    }
    // Syncs from a module that has not been found may be those of a preferred one.
    return !leaderless && mesh.awaited(MeshMember::isCoordinator).isEmpty()
        ? Optional.of(oneCoordinator())
        : syncCheck
            .awaitLatest(sleep.formerlyPreferred())
            .or(() -> sleep.handOver(next.get()).map(this::take));
  }

  private String oneCoordinator() {
    return mesh.awaited(MeshMember::isCoordinator).isEmpty()
        ? "the module that sends the syncs to be found"
        : "one sleep coordinator, as several claim to be it; set synchronizer to choose one";
  }

  private String lowerPower(MeshMember member) {
    return syncCheck
        .obstacle(true)
        .or(
            () ->
                Optional.ofNullable(member.pending)
                    .flatMap(pending -> power.lower(member, pending))
                    .map(this::take))
        .orElse("the links around " + member + " to be measured");
  }

  /** Starts a step, unless its module is being asked something, and says what is waited for. */
  private String take(MeshStep step) {
    String key = step.member() + " would not " + step.purpose();
    if (writes.getOrDefault(key, 0) >= WRITES) {
      writes.remove(key);
      step.refuse().accept(key);
    } else if (!step.member().busy) {
      step.write()
          .accept(
              outcome -> {
                if (outcome == MeshWriter.Outcome.APPLIED) {
                  writes.merge(key, 1, Integer::sum);
                } else if (outcome == MeshWriter.Outcome.REFUSED) {
                  step.refuse().accept(key);
                } else if (outcome == MeshWriter.Outcome.MISMATCHED
                    && writes.merge(key + " as written", 1, Integer::sum)
                        >= MeshWriter.MISMATCHES) {
                  writes.remove(key + " as written");
                  step.refuse().accept(key + ": it reads back " + step.member().mismatch);
                }
              });
    }
    return step.member() + " to " + step.purpose();
  }

  /** A command has been carried out, so the writes that it took were not in vain. */
  void onConfirmed() {
    writes.clear();
  }

  private void refuse(Knob<?> knob, String why) {
    refusal = knob + ": " + why;
    LOG.warn("the mesh keeps its {}", refusal);
    NodeSettings refused = wanted.only(knob::equals);
    wanted = wanted.only(other -> !other.equals(knob));
    for (MeshMember member : mesh.members()) {
      if (member.pending != null && refused.differingFrom(member.pending.settings).isEmpty()) {
        member.pending.refuse(knob);
      }
    }
  }
}
