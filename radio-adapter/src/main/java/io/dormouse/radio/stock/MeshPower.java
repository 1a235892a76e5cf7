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
final class MeshPower {
  /** Replies get lost, so one search that falls short is not the last word. */
  private static final int SEARCHES = 2;

  private final Mesh mesh;
  private final MeshLinks links;
  private final MeshWriter writer;
  private final MeshClock clock;
  private final MeshStore store;

  MeshPower(Mesh mesh, MeshLinks links, MeshWriter writer, MeshClock clock, MeshStore store) {
    this.mesh = mesh;
    this.links = links;
    this.writer = writer;
    this.clock = clock;
    this.store = store;
  }

  /** Whether a member has the power that is wished for it, and may keep it. */
  boolean isMet(MeshMember member) {
    return levelsToGo(member) == 0 && !store.has(Note.LOWERED_FROM, member.id());
  }

  /** The member whose lower power the network has yet to bear out. */
  Optional<MeshMember> onTrial() {
    return mesh.awaited(member -> store.has(Note.LOWERED_FROM, member.id())).stream().findFirst();
  }

  void endTrial(MeshMember member) {
    store.remove(Note.LOWERED_FROM, member.id());
  }

  /** The step back to the power before a trial that has failed; empty once it is back. */
  Optional<MeshStep> undo(MeshMember member, String missing) {
    long before = store.get(Note.LOWERED_FROM, member.id()).orElseThrow();
    if (member.powerLevel() >= before) {
      endTrial(member);
      return Optional.empty();
    }
    if (member.wish != null && levelsToGo(member) <= 0) {
      refuse(member, "with less power, the network waited in vain for " + missing);
    }
    return Optional.of(
        new MeshStep(
            member,
            "go back to PL " + before,
            done -> writer.write(member, MeshRegister.POWER_LEVEL, before, done),
            why -> endTrial(member)));
  }

  /** More power cuts nobody off, and may be just what a straggler needs. */
  Stream<MeshStep> raises() {
    return mesh.awaited(member -> levelsToGo(member) > 0).stream()
        .map(member -> setLevel(member, member.powerLevel() + levelsToGo(member)));
  }

  Optional<MeshMember> nextToLower() {
    return mesh.awaited(member -> levelsToGo(member) < 0).stream().findFirst();
  }

  /** The next step down; empty while links are being measured, or if the wish is refused. */
  Optional<MeshStep> lower(MeshMember member, MeshWish wish) {
    List<MeshMember> around = new ArrayList<>(List.of(member));
    around.addAll(links.neighbours(member));
    for (MeshMember module : around) {
      long options = module.get(MeshRegister.DISCOVERY_OPTIONS).orElse(MeshRegister.APPEND_RSSI);
      if ((options & MeshRegister.APPEND_RSSI) == 0) {
        wish.evidenceAfter = Long.MAX_VALUE;
        return Optional.of(askForRssi(module, options, member));
      }
    }
    wish.evidenceAfter = Math.min(wish.evidenceAfter, clock.wakes());
    List<MeshMember> unmeasured =
        around.stream().filter(each -> each.searchedIn <= wish.evidenceAfter).toList();
    if (!unmeasured.isEmpty()) {
      unmeasured.forEach(each -> each.searchWanted = true);
      return Optional.empty();
    }
    int level = member.powerLevel() - 1;
    Optional<String> objection = links.objection(member, member.levelsDbm().get(level));
    if (objection.isEmpty()) {
      return Optional.of(setLevel(member, level));
    }
    if (++wish.searches < SEARCHES) {
      wish.evidenceAfter = clock.wakes();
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
            store.put(Note.LOWERED_FROM, member.id(), member.powerLevel());
          }
          writer.write(member, MeshRegister.POWER_LEVEL, level, done);
        },
        why -> refuse(member, why));
  }

  private static int levelsToGo(MeshMember member) {
    return Optional.ofNullable(member.wish)
        .flatMap(wish -> wish.powerLevel(member.levelsDbm()))
        .map(level -> level - member.powerLevel())
        .orElse(0);
  }

  private static void refuse(MeshMember member, String why) {
    member.refusal = Knob.TX_POWER_DBM + ": " + why;
    if (member.wish != null) {
      member.wish.refuse(Knob.TX_POWER_DBM);
    }
  }
}
