package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.MeshCycle;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.radio.stock.MeshStore.Note;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Decides the steps that change the cycle of a mesh, or its sleep coordinator.
 *
 * <p>The old coordinator stops being preferred before the new one starts, and stays eligible until
 * the new one has taken over. So there are never two preferred, and never none that may send syncs.
 */
final class MeshSleepPlanner {
  private final Mesh mesh;
  private final MeshWriter writer;
  private final MeshStore store;
  private final BiConsumer<Knob<?>, String> refuse;

  MeshSleepPlanner(
      Mesh mesh, MeshWriter writer, MeshStore store, BiConsumer<Knob<?>, String> refuse) {
    this.mesh = mesh;
    this.writer = writer;
    this.store = store;
    this.refuse = refuse;
  }

  /** Whether the network runs the duty cycle and has the synchronizer that these settings name. */
  boolean isMet(NodeSettings wanted) {
    return hasSynchronizer(wanted) && nextCycle(wanted).isEmpty();
  }

  boolean hasSynchronizer(NodeSettings wanted) {
    return !wanted.has(Knob.SYNCHRONIZER)
        || successor(wanted).filter(next -> handOver(next).isEmpty()).isPresent();
  }

  /** The module that is to be the synchronizer, if it can be. */
  Optional<MeshMember> successor(NodeSettings wanted) {
    return wanted
        .get(Knob.SYNCHRONIZER)
        .flatMap(mesh::find)
        .filter(member -> member.followsCycle() && mesh.isAwaited(member));
  }

  /** A power cycle has made an earlier coordinator preferred again, which cannot wait. */
  Optional<MeshStep> demoteRival(NodeSettings wanted) {
    return successor(wanted).filter(MeshMember::isPreferred).flatMap(this::demoteOther);
  }

  /** The modules that a power cycle would make preferred again. */
  List<MeshMember> formerlyPreferred() {
    return mesh.awaited(member -> wasFoundWith(member, MeshRegister.PREFERRED_COORDINATOR));
  }

  /** The next step towards a new synchronizer; empty once it has taken over. */
  Optional<MeshStep> handOver(MeshMember next) {
    return demoteOther(next).or(() -> promote(next)).or(() -> retireOther(next));
  }

  /** The module that last stopped being preferred, until another is known to be. */
  Optional<MeshMember> steppedDown() {
    return mesh.awaited(member -> store.has(Note.STEPPED_DOWN, member.id())).stream().findFirst();
  }

  void endHandOver() {
    mesh.members().forEach(member -> store.remove(Note.STEPPED_DOWN, member.id()));
  }

  /** Makes a module preferred again. If it still sends the syncs, it needs no newer cycle. */
  MeshStep reinstate(MeshMember former) {
    return new MeshStep(
        former,
        "be the preferred sleep coordinator again",
        done -> {
          if (mesh.coordinator().equals(Optional.of(former))) {
            writeRole(former, MeshRegister.PREFERRED_COORDINATOR, done);
          } else {
            takeOver(former, done);
          }
        },
        why -> {
          endHandOver();
          refuse.accept(Knob.SYNCHRONIZER, why);
        });
  }

  /** The step to a new cycle; empty unless there is just one module that it should go to. */
  Optional<MeshStep> changeCycle(NodeSettings wanted) {
    List<MeshMember> preferred = mesh.awaited(MeshMember::isPreferred);
    return mesh.coordinator()
        .filter(acting -> preferred.stream().allMatch(acting::equals))
        .flatMap(
            acting ->
                nextCycle(wanted)
                    .map(
                        cycle ->
                            new MeshStep(
                                acting,
                                "take the new cycle",
                                done -> writer.writeCycle(acting, cycle, Map.of(), done),
                                why -> refuse.accept(Knob.DUTY, why))));
  }

  private Optional<MeshCycle> nextCycle(NodeSettings wanted) {
    MeshCycle running = mesh.cycle();
    return wanted.get(Knob.DUTY).map(running::at).filter(cycle -> !cycle.equals(running));
  }

  private Optional<MeshStep> demoteOther(MeshMember next) {
    return mesh.awaited(other -> other.isPreferred() && !other.equals(next)).stream()
        .findFirst()
        .map(
            other ->
                step(
                    other,
                    "stop being the preferred sleep coordinator",
                    done -> {
                      endHandOver();
                      store.put(Note.STEPPED_DOWN, other.id(), 1);
                      writeRole(other, 0, done);
                    }));
  }

  /**
   * The newest cycle wins any election, so the new coordinator is given one that differs a little.
   * Merely preferred, it would send syncs beside the old one, and the two could drift apart.
   */
  private Optional<MeshStep> promote(MeshMember next) {
    if (next.isPreferred() && mesh.coordinator().equals(Optional.of(next))) {
      return Optional.empty();
    }
    return Optional.of(
        step(next, "take over as the sleep coordinator", done -> takeOver(next, done)));
  }

  private void takeOver(MeshMember next, Consumer<MeshWriter.Outcome> done) {
    long options = optionsFor(next, MeshRegister.PREFERRED_COORDINATOR);
    writer.writeCycle(
        next, mesh.cycle().nudged(), Map.of(MeshRegister.SLEEP_OPTIONS, options), done);
  }

  /** A node that is left eligible could start a network of its own when it misses three syncs. */
  private Optional<MeshStep> retireOther(MeshMember next) {
    return mesh.awaited(other -> wasFoundWith(other, MeshRegister.NEVER_COORDINATOR)).stream()
        .filter(other -> other.isKnown() && other.isEligible() && !other.equals(next))
        .findFirst()
        .map(other -> setRole(other, MeshRegister.NEVER_COORDINATOR, "stop being eligible"));
  }

  private boolean wasFoundWith(MeshMember member, long role) {
    return (store.get(Note.FOUND_OPTIONS, member.id()).orElse(0L) & role) != 0;
  }

  private MeshStep setRole(MeshMember member, long role, String purpose) {
    return step(member, purpose, done -> writeRole(member, role, done));
  }

  private void writeRole(MeshMember member, long role, Consumer<MeshWriter.Outcome> done) {
    writer.write(member, MeshRegister.SLEEP_OPTIONS, optionsFor(member, role), done);
  }

  /** A module's SO with another role. The one that it was found with is noted first. */
  private long optionsFor(MeshMember member, long role) {
    long options = member.get(MeshRegister.SLEEP_OPTIONS).orElse(0L);
    if (!store.has(Note.FOUND_OPTIONS, member.id())) {
      store.put(Note.FOUND_OPTIONS, member.id(), options);
    }
    return (options & ~(MeshRegister.PREFERRED_COORDINATOR | MeshRegister.NEVER_COORDINATOR))
        | role;
  }

  private MeshStep step(
      MeshMember member, String purpose, Consumer<Consumer<MeshWriter.Outcome>> write) {
    return new MeshStep(member, purpose, write, why -> refuse.accept(Knob.SYNCHRONIZER, why));
  }
}
