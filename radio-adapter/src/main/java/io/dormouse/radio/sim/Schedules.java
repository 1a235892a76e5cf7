package io.dormouse.radio.sim;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The schedules that a node follows, and so when it listens.
 *
 * <p>A change strands nobody: the node keeps its former windows open until every neighbour that
 * relies on them has acknowledged a schedule update.
 */
final class Schedules {
  private static final int MOST_FOLLOWED = 4;

  private final Mote mote;
  private final MacTiming timing;
  private final Set<WakeTimes> retiring = new LinkedHashSet<>();
  private final Set<NeighbourLink> untold = new LinkedHashSet<>();
  private List<Schedule> followed = List.of();
  private WakeTimes wakeTimes;

  Schedules(Mote mote) {
    this.mote = mote;
    timing = mote.site.timing;
    wakeTimes = mote.macSettings.wakeTimesOn(Schedule.NONE, timing);
  }

  WakeTimes wakeTimes() {
    return wakeTimes;
  }

  /** The primary schedule first; empty while the node boots. */
  List<Schedule> followed() {
    return followed;
  }

  /**
   * Whether a neighbour that remembers these wake times will find the node awake, sooner or later.
   */
  boolean reachableBy(WakeTimes remembered) {
    Schedule schedule = remembered.schedule();
    return wakeTimes.alwaysOn()
        || followed.contains(schedule)
        || retiring.stream().anyMatch(old -> old.schedule().equals(schedule));
  }

  void begin(Schedule first) {
    wakeTimes = mote.macSettings.wakeTimesOn(first, timing);
    followed = first.exists() ? List.of(first) : List.of();
    listen();
    review();
  }

  /** Whether the gateway has named a schedule that the node has yet to hear. */
  boolean awaitsTarget() {
    return mote.macSettings.settings().has(Knob.SYNCHRONIZER) && target().isEmpty();
  }

  /** Takes account of new settings, or of news about a neighbour. */
  void review() {
    if (followed.isEmpty()) {
      return;
    }
    List<Schedule> wanted = wanted();
    WakeTimes next = mote.macSettings.wakeTimesOn(wanted.get(0), timing);
    boolean changed = !next.equals(wakeTimes);
    if (!changed && wanted.equals(followed)) {
      return;
    }
    List<Schedule> dropped = followed.stream().filter(old -> !wanted.contains(old)).toList();
    dropped.forEach(old -> retiring.add(wakeTimes.on(old, wakeTimes.windows())));
    if (changed) {
      retiring.add(wakeTimes);
      wakeTimes = next;
      mote.syncSender.announceSoon();
    }
    followed = wanted;
    for (NeighbourLink link : mote.links) {
      boolean elsewhere = link.schedule().exists() && !link.schedule().equals(wakeTimes.schedule());
      boolean losesUs = elsewhere && !dropped.isEmpty() && mote.neighbours.present(link);
      if (losesUs || (changed && link.leadsToChild() && !link.suspect)) {
        tell(link);
      }
    }
    listen();
  }

  /** Builds the listen pattern anew. */
  void listen() {
    if (untold.isEmpty()) {
      retiring.clear();
    }
    ListenPattern.Builder pattern = new ListenPattern.Builder(timing.superframe, timing.wakeUp);
    addWindows(pattern, wakeTimes);
    followed.stream()
        .skip(1)
        .forEach(other -> addWindows(pattern, wakeTimes.on(other, wakeTimes.windows())));
    retiring.forEach(old -> addWindows(pattern, old));
    mote.slots.addReceiveSlots(pattern);
    mote.meter.follow(pattern.build());
  }

  private List<Schedule> wanted() {
    Set<Schedule> wanted = new LinkedHashSet<>();
    wanted.add(target().orElse(followed.get(0)));
    if (!mote.macSettings.soleSchedule() || awaitsTarget()) {
      mote.neighbours.schedules().forEach(wanted::add);
    }
    return wanted.stream().limit(MOST_FOLLOWED).toList();
  }

  private Optional<Schedule> target() {
    return mote.macSettings
        .settings()
        .get(Knob.SYNCHRONIZER)
        .flatMap(
            id ->
                Stream.concat(followed.stream(), mote.neighbours.schedules())
                    .filter(schedule -> NodeId.ofShort(schedule.synchronizer()).equals(id))
                    .findFirst());
  }

  private void tell(NeighbourLink neighbour) {
    if (neighbour.wakeTimes == null || !untold.add(neighbour)) {
      return;
    }
    QueuedPacket update = QueuedPacket.scheduleUpdate(Cause.CONTROL);
    update.outcome =
        delivery -> {
          untold.remove(neighbour);
          if (untold.isEmpty()) {
            listen();
          }
        };
    mote.queues.sendTo(neighbour, update);
  }

  private void addWindows(ListenPattern.Builder pattern, WakeTimes of) {
    if (of.alwaysOn()) {
      pattern.always();
      return;
    }
    long syncPart = timing.syncPart(of.syncWindow());
    long dataPart = timing.dataPart(of.dataWindow());
    pattern.listen(of.schedule().origin() - syncPart, syncPart + dataPart);
    long before = of.offset() == 0 ? syncPart : 0;
    for (int frame = 0; frame < of.windows(); frame++) {
      pattern.listen(of.window(frame) - before, before + dataPart);
    }
  }
}
