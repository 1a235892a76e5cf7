package io.dormouse.testbed.digimesh;

import java.util.random.RandomGenerator;

/** One module's sleep: the cycle that it runs, the syncs that it sends and takes, its elections. */
final class SleepSchedule {
  private static final int NOMINATED_AFTER = 3;
  private static final int ASKS_AFTER = 6;
  private static final int ASKING_MILLIS = 100;
  private static final int DEPLOYMENT_MILLIS = 700;
  private static final int GUARD_MILLIS = 20;
  private static final double CLOCK_ERROR = 40e-6;

  private final MeshModule module;
  private final Timeline time;
  private final Ether ether;
  private final RandomGenerator random;
  private final double clockRate;

  /** The cycle in force, its latest wake, and the coordinator that it came from. */
  private Sync cycle = new Sync(0, false, false, 0, false, 0, 0, 0);

  private boolean synced;
  private boolean syncedThisCycle;
  private boolean coordinator;
  private boolean deployment;
  private boolean changePending;
  private boolean listening;
  private boolean awake;
  private boolean missesSyncs;
  private int missed;
  private int missedInAll;
  private int timers;

  SleepSchedule(MeshModule module, Timeline time, Ether ether, RandomGenerator random) {
    this.module = module;
    this.time = time;
    this.ether = ether;
    this.random = random;
    clockRate = 1 + random.nextDouble(-CLOCK_ERROR, CLOCK_ERROR);
  }

  Sync cycle() {
    return cycle;
  }

  boolean isListening() {
    return listening;
  }

  boolean isAwake() {
    return awake;
  }

  boolean isSynced() {
    return synced;
  }

  boolean isCoordinator() {
    return coordinator;
  }

  int missed() {
    return missed;
  }

  int missedInAll() {
    return missedInAll;
  }

  /** The value of SS. */
  long status() {
    return (awake ? 0x01 : 0)
        | (coordinator ? 0x02 : 0)
        | (synced ? 0x04 : 0)
        | (syncedThisCycle ? 0x08 : 0)
        | (changePending ? 0x10 : 0)
        | (deployment ? 0x40 : 0);
  }

  void missSyncs(boolean misses) {
    missesSyncs = misses;
  }

  void stop() {
    timers++;
    synced = false;
    syncedThisCycle = false;
    coordinator = false;
    deployment = false;
    changePending = false;
    listening = false;
    awake = false;
    missed = 0;
    missedInAll = 0;
  }

  /** Starts as after a power-up, knowing only its own SP and ST. */
  void start() {
    stop();
    coordinator = module.isPreferred();
    deployment = coordinator;
    cycle = own(0, 10 * module.get("SP"), module.get("ST"));
    seek();
  }

  /** Starts as a member of a network that has long been running this cycle. */
  void startOn(Sync running) {
    coordinator = module.isPreferred();
    synced = true;
    cycle = running;
    sleepUntil(running.wokeAtMillis());
  }

  /** Follows a change of registers. A new SP or ST is an overriding sync at the next wake. */
  void onApplied(boolean cycleWritten) {
    if (cycleWritten) {
      changePending =
          10 * module.get("SP") != cycle.sleepMillis() || module.get("ST") != cycle.wakeMillis();
    }
    changePending &= module.isEligible();
    coordinator = module.isEligible() && (coordinator || module.isPreferred());
  }

  private void seek() {
    listening = true;
    if (deployment) {
      broadcast();
    } else {
      askForSync();
    }
    if (synced) {
      return;
    }
    if (deployment) {
      after(DEPLOYMENT_MILLIS, this::seek);
    } else {
      after(ASKING_MILLIS + random.nextInt(ASKING_MILLIS), this::nap);
    }
  }

  private void nap() {
    listening = false;
    after(cycle.sleepMillis(), this::seek);
  }

  private void askForSync() {
    for (MeshModule other : ether.hearing(module)) {
      SleepSchedule answering = other.schedule();
      if (answering.synced && ether.arrives(other, module) && offer(answering.cycle, other)) {
        return;
      }
    }
  }

  private void broadcast() {
    Sync sync = cycle;
    boolean[] relayed = {false};
    ether.flood(
        module,
        (sender, receiver) -> {
          boolean taken = receiver.schedule().offer(sync, sender);
          relayed[0] |= taken;
          return taken;
        });
    if (deployment && relayed[0]) {
      follow(sync);
    }
  }

  /** Takes a sync or rejects it. The sender of an outdated one gets a corrective sync. */
  private boolean offer(Sync sync, MeshModule sender) {
    if (missesSyncs) {
      return false;
    }
    if (synced && (sync.deployment() || sync.sequence() < cycle.sequence())) {
      if (ether.arrives(module, sender)) {
        sender.schedule().follow(cycle);
      }
      return false;
    }
    if (synced && sync.sequence() == cycle.sequence()) {
      boolean overruled =
          coordinator
              ? module.isPreferred() || !sync.outranks(own())
              : syncedThisCycle && cycle.outranks(sync);
      if (overruled || changePending) {
        return false;
      }
    }
    follow(sync);
    return true;
  }

  private void follow(Sync sync) {
    cycle =
        new Sync(
            sync.sequence(),
            sync.preferred(),
            sync.alwaysOn(),
            sync.serial(),
            false,
            sync.wokeAtMillis(),
            sync.sleepMillis(),
            sync.wakeMillis());
    synced = true;
    deployment = false;
    coordinator = module.isPreferred();
    missed = 0;
    long elapsed = (time.nowMillis() - cycle.wokeAtMillis()) % cycle.periodMillis();
    cycle = cycle.at(time.nowMillis() - elapsed);
    syncedThisCycle = elapsed < cycle.wakeMillis();
    if (syncedThisCycle) {
      open(cycle.wakeMillis() - elapsed);
    } else {
      sleepUntil(cycle.wokeAtMillis() + cycle.periodMillis());
    }
  }

  private void wake() {
    cycle = cycle.at(time.nowMillis());
    if (changePending) {
      Sync before = cycle;
      changePending = false;
      coordinator = true;
      cycle = own(cycle.sequence() + 1, 10 * module.get("SP"), module.get("ST"));
      module.onCycleChanged(before, cycle);
    }
    open(cycle.wakeMillis());
    if (coordinator) {
      cycle = own();
      missed = 0;
      broadcast();
    } else if (missed >= ASKS_AFTER) {
      askForSync();
    }
  }

  private void open(long forMillis) {
    listening = true;
    after(forMillis, this::close);
    if (!awake) {
      awake = true;
      module.onWake();
    }
  }

  private void close() {
    if (!coordinator && !syncedThisCycle) {
      missed++;
      missedInAll++;
      coordinator = missed >= NOMINATED_AFTER && module.isEligible();
    }
    syncedThisCycle = false;
    // Rounding at random keeps a drift of less than a millisecond a cycle.
    long periodMillis = (long) (cycle.periodMillis() * clockRate + random.nextDouble());
    sleepUntil(cycle.wokeAtMillis() + periodMillis);
  }

  /** The more syncs a module has missed, the earlier it starts to listen. */
  private void sleepUntil(long wakeAtMillis) {
    if (awake) {
      awake = false;
      module.onSleep();
    }
    listening = false;
    long early = GUARD_MILLIS + Math.round(3 * CLOCK_ERROR * cycle.periodMillis() * (missed + 1));
    after(
        wakeAtMillis - early - time.nowMillis(),
        () -> {
          listening = true;
          after(wakeAtMillis - time.nowMillis(), this::wake);
        });
  }

  private Sync own() {
    return own(cycle.sequence(), cycle.sleepMillis(), cycle.wakeMillis());
  }

  private Sync own(int sequence, long sleepMillis, long wakeMillis) {
    return new Sync(
        sequence,
        module.isPreferred(),
        module.isAlwaysOn(),
        module.serial(),
        deployment,
        time.nowMillis(),
        sleepMillis,
        wakeMillis);
  }

  /** Replaces the step that was to come next. */
  private void after(long millis, Runnable step) {
    int timer = ++timers;
    time.after(
        millis,
        () -> {
          if (timer == timers) {
            step.run();
          }
        });
  }
}
