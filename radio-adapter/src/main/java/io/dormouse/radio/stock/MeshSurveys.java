package io.dormouse.radio.stock;

import io.dormouse.radio.stock.MeshStore.Note;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Decides which modules of a mesh are asked what they run, and asks them, a few at a time. */
final class MeshSurveys {
  private static final int AT_ONCE = 4;

  /** A module that a power cycle would give another role is asked after so many wakes. */
  private static final int WATCHED_WAKES = 10;

  /** A silent node is left alone for twice as many wakes each time, up to two to this power. */
  private static final int LONGEST_BACKOFF = 6;

  private final Scheduler scheduler;
  private final MeshClock clock;
  private final MeshCommands commands;
  private final Mesh mesh;
  private final MeshStore store;
  private final Consumer<MeshMember> onEnd;
  private int underWay;

  /** {@code onEnd} is told of each member that has answered all its questions, or has failed to. */
  MeshSurveys(
      Scheduler scheduler,
      MeshClock clock,
      MeshCommands commands,
      Mesh mesh,
      MeshStore store,
      Consumer<MeshMember> onEnd) {
    this.scheduler = scheduler;
    this.clock = clock;
    this.commands = commands;
    this.mesh = mesh;
    this.store = store;
    this.onEnd = onEnd;
  }

  /** Asks the gateway's own module, which costs no airtime. */
  void askGateway() {
    if (!mesh.gateway.busy) {
      ask(mesh.gateway);
    }
  }

  /** Asks the nodes that are due, those that are likely to answer first. */
  void proceed() {
    if (clock.isOpen() && underWay < AT_ONCE) {
      mesh.members().stream()
          .filter(this::isDue)
          .sorted(
              Comparator.<MeshMember, Boolean>comparing(MeshMember::isSilent)
                  .thenComparing(member -> member.checkedIn))
          .limit(AT_ONCE - underWay)
          .toList()
          .forEach(this::ask);
    }
  }

  private boolean isDue(MeshMember member) {
    if (member.local || member.busy || clock.wakes() < member.retryIn) {
      return false;
    }
    boolean watched = member.isCoordinator() || store.has(Note.FOUND_OPTIONS, member.id());
    return member.checkWanted
        || member.failures > 0
        || needsSurvey(member)
        || (watched && clock.wakes() - member.checkedIn >= WATCHED_WAKES);
  }

  private boolean needsSurvey(MeshMember member) {
    Duration last = member.surveyedAt;
    return last == null
        || member.surveyWanted
        || scheduler.uptime().minus(last).compareTo(mesh.site().checkEvery()) >= 0;
  }

  private void ask(MeshMember member) {
    boolean survey = needsSurvey(member);
    List<MeshRegister> registers = new ArrayList<>(MeshRegister.STATE);
    if (survey) {
      registers.addAll(MeshRegister.SURVEY);
      registers.addAll(member.local ? MeshRegister.NETWORK : List.of());
    } else if (member.missedSyncs() > 0) {
      registers.add(MeshRegister.ALL_MISSED_SYNCS);
    }
    long wake = clock.wakes();
    member.busy = true;
    underWay += member.local ? 0 : 1;
    commands.read(
        member,
        registers,
        atValues -> {
          member.checkedIn = wake;
          member.surveyedAt = survey ? scheduler.uptime() : member.surveyedAt;
          onAnswered(member, atValues);
          end(member, 0);
        },
        () -> end(member, member.failures + 1));
  }

  private void onAnswered(MeshMember member, Map<MeshRegister, Long> atValues) {
    boolean unfinished = store.has(Note.WRITING, member.id());
    if (atValues.containsKey(MeshRegister.HARDWARE)) {
      // A PL that is only queued does not fit PP, and would make the module seem another model.
      member.surveyWanted = unfinished;
      atValues.keySet().removeIf(register -> unfinished && register == MeshRegister.HARDWARE);
    }
    member.learn(atValues);
    member.heardAt = scheduler.uptime();
    member.checkWanted = false;
    if (!unfinished
        && store
            .get(Note.FOUND_OPTIONS, member.id())
            .equals(member.get(MeshRegister.SLEEP_OPTIONS))) {
      store.remove(Note.FOUND_OPTIONS, member.id());
    }
  }

  private void end(MeshMember member, int failures) {
    member.busy = false;
    member.failures = failures;
    member.retryIn = clock.wakes() + (1L << Math.min(LONGEST_BACKOFF, Math.max(0, failures - 1)));
    underWay -= member.local ? 0 : 1;
    onEnd.accept(member);
  }
}
