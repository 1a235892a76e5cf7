package io.dormouse.radio.stock;

import io.dormouse.analytics.model.MeshCycle;
import io.dormouse.radio.stock.MeshStore.Note;
import io.dormouse.radio.xbee.AtCommand;
import io.dormouse.radio.xbee.AtReply;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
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
  private static final Logger LOG = LoggerFactory.getLogger(MeshWriter.class);

  /** Firmware that raises ST may raise it again for the SP that makes up for it. */
  private static final int CORRECTIONS = 3;

  private final Mesh mesh;
  private final MeshCommands commands;
  private final MeshCensus census;
  private final MeshStore store;
  private final Runnable onIdle;
  private boolean busy;

  MeshWriter(
      Mesh mesh, MeshCommands commands, MeshCensus census, MeshStore store, Runnable onIdle) {
    this.mesh = mesh;
    this.commands = commands;
    this.census = census;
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

  /** How a write has ended. */
  enum Outcome {
    APPLIED,
    REFUSED,
    /** It may or may not have been applied. */
    BROKEN
  }

  private final class Write {
    private final MeshMember member;
    private final Map<MeshRegister, Long> values = new EnumMap<>(MeshRegister.class);
    private final boolean withCycle;
    private final boolean finishing;
    private final Consumer<Outcome> done;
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
        values.put(MeshRegister.SLEEP_PERIOD, cycle.sleep().toMillis() / 10);
        values.put(MeshRegister.WAKE_TIME, cycle.wake().toMillis());
      }
      LOG.info("writing {} to {}", values, member);
      store.whenDurable(() -> queue(values.entrySet().iterator(), cycle));
    }

    private void queue(Iterator<Map.Entry<MeshRegister, Long>> left, MeshCycle cycle) {
      if (!left.hasNext()) {
        // A power cycle between two commands would leave half a cycle to apply.
        readBack(cycle, () -> apply(cycle));
        return;
      }
      Map.Entry<MeshRegister, Long> value = left.next();
      commands.ask(
          member,
          AtCommand.set(value.getKey().command(), value.getValue()),
          reply -> {
            if (reply.status() == AtReply.Status.OK) {
              queue(left, cycle);
            } else {
              end(Outcome.REFUSED);
            }
          },
          this::fail);
    }

    private void apply(MeshCycle cycle) {
      commands.ask(
          member,
          AtCommand.of("AC"),
          reply -> readBack(cycle, () -> end(Outcome.APPLIED)),
          this::fail);
    }

    private void readBack(MeshCycle cycle, Runnable then) {
      // ST comes first, so that a power cycle before it shows in the others.
      List<MeshRegister> order =
          values.keySet().stream()
              .sorted(
                  (a, b) ->
                      Boolean.compare(b == MeshRegister.WAKE_TIME, a == MeshRegister.WAKE_TIME))
              .toList();
      commands.read(
          member,
          order,
          found -> {
            long wakeMillis = found.getOrDefault(MeshRegister.WAKE_TIME, 0L);
            boolean raised = withCycle && wakeMillis > cycle.wake().toMillis();
            if (raised) {
              found.put(MeshRegister.WAKE_TIME, cycle.wake().toMillis());
            }
            if (!found.equals(values)) {
              end(Outcome.BROKEN);
            } else if (raised) {
              correct(cycle, Duration.ofMillis(wakeMillis));
            } else {
              then.run();
            }
          },
          this::fail);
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
      if (outcome == Outcome.APPLIED || (outcome == Outcome.REFUSED && finishing)) {
        store.remove(Note.WRITING, member.id());
      }
      boolean harmless =
          outcome == Outcome.APPLIED
              && corrections == 0
              && values.containsKey(MeshRegister.DISCOVERY_OPTIONS);
      if (outcome == Outcome.APPLIED) {
        member.learn(values);
      }
      if (!harmless) {
        census.onWritten();
      }
      busy = false;
      member.busy = false;
      done.accept(outcome);
      onIdle.run();
    }
  }
}
