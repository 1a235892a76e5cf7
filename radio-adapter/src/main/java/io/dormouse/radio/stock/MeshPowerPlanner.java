package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Knob;
import io.dormouse.radio.stock.MeshStore.Note;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Decides the steps that change the power of a mesh's nodes. Power goes up at once. It goes down a
 * level at a time, on measured links, and goes back unless the whole network then answers.
 */
final class MeshPowerPlanner {
  /** Replies get lost, so one search that falls short is not the last word. */
  private static final int SEARCHES = 2;

  private final Mesh mesh;
  private final MeshLinks links;
  private final MeshWriter writer;
  private final MeshClock clock;
  private final MeshStore store;

  MeshPowerPlanner(
      Mesh mesh, MeshLinks links, MeshWriter writer, MeshClock clock, MeshStore store) {
    this.mesh = mesh;
    this.links = links;
    this.writer = writer;
    this.clock = clock;
    this.store = store;
  }

  /** Whether a member has the power that is desired of it, and may keep it. */
  boolean isMet(MeshMember member) {
    return levelsToGo(member) == 0 && !store.has(Note.LOWERED_FROM, member.id());
  }

  /** The member whose lower power the network has yet to bear out. */
  Optional<MeshMember> onTrial() {
    return mesh.awaited(member -> store.has(Note.LOWERED_FROM, member.id())).stream().findFirst();
  }

  void endTrial(MeshMember member) {
    Stream.of(Note.LOWERED_FROM, Note.TRIAL_FAILED, Note.LOWERED_AT_SLEEP, Note.LOWERED_AT_WAKE)
        .forEach(note -> store.remove(note, member.id()));
  }

  boolean hasFailedTrial(MeshMember member) {
    return store.has(Note.TRIAL_FAILED, member.id());
  }

  /** Refuses the lower power, though not a later command to have the old one back. */
  void failTrial(MeshMember member, String why) {
    if (!hasFailedTrial(member)) {
      store.put(Note.TRIAL_FAILED, member.id(), 1);
      member.failuresAtBlindWrite = 0;
    }
    PendingMeshCommand pending = member.pending;
    if (pending != null
        && pending.open().has(Knob.TX_POWER_DBM)
        && pending.powerLevel(member.levelsDbm()).orElse(0) < levelBefore(member)) {
      refuse(member, why);
    }
  }

  /** The step back to the power before a trial that has failed; empty once it is back. */
  Optional<MeshStep> undo(MeshMember member) {
    long before = levelBefore(member);
    if (member.powerLevel() >= before) {
      endTrial(member);
      return Optional.empty();
    }
    return Optional.of(
        new MeshStep(
            member,
            "go back to PL " + before,
            done -> writer.write(member, MeshRegister.POWER_LEVEL, before, done),
            why -> endTrial(member)));
  }

  /**
   * Less power weakens only what a node sends, so one that has gone silent may well still hear. It
   * is sent its old power once after each survey that it leaves unanswered.
   */
  void undoBlind(MeshMember member) {
    Optional<Long> sleep = store.get(Note.LOWERED_AT_SLEEP, member.id());
    Optional<Long> wake = store.get(Note.LOWERED_AT_WAKE, member.id());
    boolean mayCoordinate = sleep.isPresent();
    // To a module that may coordinate, any cycle but the one that it runs is an order to take over.
    boolean sameCycle =
        sleep.equals(Optional.of(mesh.cycle().sleep().toMillis()))
            && wake.equals(Optional.of(mesh.cycle().wake().toMillis()));
    if (!member.busy
        && member.failures != member.failuresAtBlindWrite
        && (!mayCoordinate || sameCycle)) {
      member.failuresAtBlindWrite = member.failures;
      writer.writeBlind(member, MeshRegister.POWER_LEVEL, levelBefore(member), mayCoordinate);
    }
  }

  private long levelBefore(MeshMember member) {
    return store.get(Note.LOWERED_FROM, member.id()).orElseThrow();
  }

  /** More power cuts nobody off, and may be just what a straggler needs. */
  Stream<MeshStep> raises() {
    return mesh.awaited(member -> levelsToGo(member) > 0).stream()
        .map(member -> setLevel(member, member.powerLevel() + levelsToGo(member)));
  }

  Optional<MeshMember> nextToLower() {
    return mesh.awaited(member -> levelsToGo(member) < 0).stream().findFirst();
  }

  /** The next step down; empty while links are being measured, or if the command is refused. */
  Optional<MeshStep> lower(MeshMember member, PendingMeshCommand pending) {
    List<MeshMember> around = new ArrayList<>(List.of(member));
    around.addAll(links.neighbours(member));
    for (MeshMember module : around) {
      long options = module.get(MeshRegister.DISCOVERY_OPTIONS).orElse(MeshRegister.APPEND_RSSI);
      if ((options & MeshRegister.APPEND_RSSI) == 0) {
        pending.evidenceAfter = Long.MAX_VALUE;
        return Optional.of(askForRssi(module, options, member));
      }
    }
    pending.evidenceAfter = Math.min(pending.evidenceAfter, clock.wakes());
    List<MeshMember> unmeasured =
        around.stream().filter(each -> each.searchedIn <= pending.evidenceAfter).toList();
    if (!unmeasured.isEmpty()) {
      unmeasured.forEach(each -> each.searchWanted = true);
      return Optional.empty();
    }
    int level = member.powerLevel() - 1;
    Optional<String> objection =
        // A node that sends nothing may hang on this one alone, and be known to no other.
        member.listedIn <= pending.evidenceAfter
            ? Optional.of(
                "it lists no neighbours, so others may depend on it unseen; its firmware has no FN, or all replies were lost")
            : links.objection(member, member.levelsDbm().get(level));
    if (objection.isEmpty()) {
      return Optional.of(setLevel(member, level));
    }
    if (++pending.searches < SEARCHES) {
      pending.evidenceAfter = clock.wakes();
    } else {
      refuse(member, objection.get());
    }
    return Optional.empty();
  }

  /** Samples carry no RSSI on a mesh. The replies to FN do, once NO says so. */
  private MeshStep askForRssi(MeshMember module, long options, MeshMember lowered) {
    return new MeshStep(
        module,
        "report the strength of its links",
        done ->
            writer.write(
                module, MeshRegister.DISCOVERY_OPTIONS, options | MeshRegister.APPEND_RSSI, done),
        why -> refuse(lowered, why));
  }

  private MeshStep setLevel(MeshMember member, int level) {
    return new MeshStep(
        member,
        "take PL " + level,
        done -> {
          if (!store.has(Note.FOUND_POWER, member.id())) {
            store.put(Note.FOUND_POWER, member.id(), member.powerLevel());
          }
          if (level < member.powerLevel()) {
            if (member.isEligible()) {
              store.put(Note.LOWERED_AT_SLEEP, member.id(), member.sleep().toMillis());
              store.put(Note.LOWERED_AT_WAKE, member.id(), member.wake().toMillis());
            }
            store.put(Note.LOWERED_FROM, member.id(), member.powerLevel());
          }
          writer.write(member, MeshRegister.POWER_LEVEL, level, done);
        },
        why -> refuse(member, why));
  }

  private static int levelsToGo(MeshMember member) {
    return Optional.ofNullable(member.pending)
        .flatMap(pending -> pending.powerLevel(member.levelsDbm()))
        .map(level -> level - member.powerLevel())
        .orElse(0);
  }

  private static void refuse(MeshMember member, String why) {
    member.refusal = Knob.TX_POWER_DBM + ": " + why;
    if (member.pending != null) {
      member.pending.refuse(Knob.TX_POWER_DBM);
    }
  }
}
