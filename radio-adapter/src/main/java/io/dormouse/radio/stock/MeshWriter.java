package io.dormouse.radio.stock;

import io.dormouse.analytics.model.MeshCycle;
import io.dormouse.radio.stock.MeshStore.Note;
import io.dormouse.radio.xbee.AtCommand;
import io.dormouse.radio.xbee.AtReply;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes to one module of a mesh at a time: queues the values, reads them back, and applies them
 * together. Nothing is ever saved with WR.
 *
 * <p>A module that may coordinate is always given SP and ST too. Its own may be left from long ago,
 * or from a write that broke off, and applying those would impose them on the network.
 */
final class MeshWriter {
  /** A power cycle in the middle of a write also reads back wrong, but hardly so often. */
  static final int MISMATCHES = 3;

  private static final Logger LOG = LoggerFactory.getLogger(MeshWriter.class);

  /** Firmware that raises ST may raise it again for the SP that makes up for it. */
  private static final int CORRECTIONS = 3;

  private final Mesh mesh;
  private final MeshClock clock;
  private final MeshCommands commands;
  private final MeshSyncCheck syncCheck;
  private final MeshStore store;
  private final Runnable onIdle;
  private boolean busy;

  MeshWriter(
      Mesh mesh,
      MeshClock clock,
      MeshCommands commands,
      MeshSyncCheck syncCheck,
      MeshStore store,
      Runnable onIdle) {
    this.mesh = mesh;
    this.clock = clock;
    this.commands = commands;
    this.syncCheck = syncCheck;
    this.store = store;
    this.onIdle = onIdle;
  }

  boolean isBusy() {
    return busy;
  }

  /** Whether a write broke off, so that the module may show values that are not in force. */
  boolean isUnfinished(MeshMember member) {
    return store.has(Note.WRITING, member.id());
  }

  /** Applies what a broken write has left queued, but for the cycle, which stays as it runs. */
  void finish(MeshMember member) {
    new Write(member, Map.of(), true, outcome -> {}).begin(mesh.cycle());
  }

  void write(MeshMember member, MeshRegister register, long value, Consumer<Outcome> done) {
    new Write(member, Map.of(register, value), member.isEligible(), done).begin(mesh.cycle());
  }

  /** Writes a cycle with any other values. If it is a new one, the module takes over the syncs. */
  void writeCycle(
      MeshMember member, MeshCycle cycle, Map<MeshRegister, Long> others, Consumer<Outcome> done) {
    mesh.onChanging(cycle);
    new Write(member, others, true, done).begin(cycle);
  }

  /**
   * Writes to a node whose answers do not arrive. Nothing can be read back, so each value is sent
   * several times, and once more just ahead of AC. Any answer ends this before AC: the node may
   * have been power-cycled, and have lost what was queued. The write counts as unfinished.
   */
  void writeBlind(MeshMember member, MeshRegister register, long value, boolean withCycle) {
    Map<MeshRegister, Long> values = new EnumMap<>(Map.of(register, value));
    if (withCycle) {
      values.putAll(registersOf(mesh.cycle()));
    }
    List<AtCommand> batch = new ArrayList<>();
    values.forEach((each, to) -> batch.add(AtCommand.set(each.command(), to)));
    busy = true;
    member.busy = true;
    store.put(Note.WRITING, member.id(), 1);
    LOG.info("writing {} blind to {}", values, member);
    store.whenDurable(() -> queueBlind(member, batch, 0));
  }

  private void queueBlind(MeshMember member, List<AtCommand> batch, int sent) {
    Runnable end =
        () -> {
          release(member);
          onIdle.run();
        };
    if (sent < batch.size()) {
      commands.ask(
          member,
          batch.get(sent),
          reply -> end.run(),
          () -> {
            if (commands.isUp() && mesh.isKnown()) {
              queueBlind(member, batch, sent + 1);
            } else {
              end.run();
            }
          });
    } else {
      batch.add(AtCommand.of("AC"));
      commands.sendTogether(member, batch, end);
    }
  }

  private void release(MeshMember member) {
    busy = false;
    member.busy = false;
  }

  private static Map<MeshRegister, Long> registersOf(MeshCycle cycle) {
    return Map.of(
        MeshRegister.SLEEP_PERIOD,
        cycle.sleep().toMillis() / 10,
        MeshRegister.WAKE_TIME,
        cycle.wake().toMillis());
  }

  /** How a write has ended. */
  enum Outcome {
    APPLIED,
    REFUSED,
    /** The module shows other values than it was given. */
    MISMATCHED,
    /** It may or may not have been applied. */
    BROKEN
  }

  private final class Write {
    private final MeshMember member;
    private final Map<MeshRegister, Long> values = new EnumMap<>(MeshRegister.class);
    private final boolean withCycle;
    private final boolean finishing;
    private final Consumer<Outcome> done;
    private Map<MeshRegister, Long> before = Map.of();
    private int corrections;

    Write(
        MeshMember member,
        Map<MeshRegister, Long> wanted,
        boolean withCycle,
        Consumer<Outcome> done) {
      this.member = member;
      this.withCycle = withCycle && member.followsCycle();
      this.done = done;
      finishing = isUnfinished(member);
      values.putAll(wanted);
    }

    void begin(MeshCycle cycle) {
      busy = true;
      member.busy = true;
      store.put(Note.WRITING, member.id(), 1);
      if (withCycle) {
        values.putAll(registersOf(cycle));
      }
      LOG.info("writing {} to {}", values, member);
      store.whenDurable(
          () ->
              read(
                  found -> {
                    before = found;
                    queue(() -> checkQueued(cycle, true));
                  }));
    }

    private void queue(Runnable then) {
      queue(values.entrySet().iterator(), then);
    }

    private void queue(Iterator<Map.Entry<MeshRegister, Long>> left, Runnable then) {
      if (!left.hasNext()) {
        then.run();
        return;
      }
      Map.Entry<MeshRegister, Long> value = left.next();
      commands.ask(
          member,
          AtCommand.set(value.getKey().command(), value.getValue()),
          reply -> {
            if (reply.status() == AtReply.Status.OK) {
              queue(left, then);
            } else {
              end(Outcome.REFUSED);
            }
          },
          this::fail);
    }

    /** A power cycle between two commands would leave half a cycle to apply. */
    private void checkQueued(MeshCycle cycle, boolean first) {
      read(
          found -> {
            if (found.equals(values) || !found.equals(before)) {
              compare(found, cycle, () -> apply(cycle), () -> end(Outcome.MISMATCHED));
            } else if (first) {
              // Either a power cycle has emptied the queue, or the firmware does not show it.
              queue(() -> checkQueued(cycle, false));
            } else {
              apply(cycle);
            }
          });
    }

    private void apply(MeshCycle cycle) {
      long wake = clock.wakes();
      commands.ask(
          member,
          AtCommand.of("AC"),
          reply ->
              read(
                  found -> compare(found, cycle, () -> end(Outcome.APPLIED), () -> takeBack(wake))),
          this::fail);
    }

    /** A stray cycle that has been applied can be taken back until the next sync spreads it. */
    private void takeBack(long appliedIn) {
      Runnable over = () -> end(Outcome.MISMATCHED);
      if (withCycle && clock.wakes() == appliedIn) {
        queue(
            new EnumMap<>(registersOf(mesh.cycle())).entrySet().iterator(),
            () -> commands.ask(member, AtCommand.of("AC"), reply -> over.run(), over));
      } else {
        over.run();
      }
    }

    private void read(Consumer<Map<MeshRegister, Long>> then) {
      // ST comes first, so that a power cycle before it shows in the others.
      List<MeshRegister> order =
          values.keySet().stream()
              .sorted(
                  (a, b) ->
                      Boolean.compare(b == MeshRegister.WAKE_TIME, a == MeshRegister.WAKE_TIME))
              .toList();
      commands.read(member, order, then, this::fail);
    }

    private void compare(
        Map<MeshRegister, Long> found, MeshCycle cycle, Runnable same, Runnable different) {
      long wakeMillis = found.getOrDefault(MeshRegister.WAKE_TIME, 0L);
      boolean raised = withCycle && wakeMillis > cycle.wake().toMillis();
      String mismatch =
          values.entrySet().stream()
              .filter(value -> !(raised && value.getKey() == MeshRegister.WAKE_TIME))
              .filter(value -> !value.getValue().equals(found.get(value.getKey())))
              .map(
                  value ->
                      "%s %s instead of %d"
                          .formatted(
                              value.getKey().command(),
                              Objects.toString(found.get(value.getKey()), "as unknown"),
                              value.getValue()))
              .collect(Collectors.joining(" and "));
      if (!mismatch.isEmpty()) {
        member.mismatch = mismatch;
        different.run();
      } else if (raised) {
        correct(cycle, Duration.ofMillis(wakeMillis));
      } else {
        same.run();
      }
    }

    /** Shortens SP by as much as ST was raised, before the next sync spreads a stray period. */
    private void correct(MeshCycle cycle, Duration raisedWake) {
      if (++corrections > CORRECTIONS) {
        end(Outcome.REFUSED);
        return;
      }
      mesh.onWakeRaised(raisedWake);
      MeshCycle corrected = cycle.withWakeOf(raisedWake);
      mesh.onChanging(corrected);
      begin(corrected);
    }

    private void fail() {
      member.failures++;
      end(Outcome.BROKEN);
    }

    private void end(Outcome outcome) {
      boolean hopeless =
          outcome == Outcome.REFUSED
              || (outcome == Outcome.MISMATCHED && ++member.mismatches >= MISMATCHES);
      if (outcome == Outcome.APPLIED || (hopeless && finishing)) {
        store.remove(Note.WRITING, member.id());
        member.mismatches = 0;
      }
      boolean harmless =
          outcome == Outcome.APPLIED
              && corrections == 0
              && values.containsKey(MeshRegister.DISCOVERY_OPTIONS);
      if (outcome == Outcome.APPLIED) {
        member.learn(values);
      }
      if (!harmless) {
        syncCheck.onWritten();
      }
      release(member);
      done.accept(outcome);
      onIdle.run();
    }
  }
}
