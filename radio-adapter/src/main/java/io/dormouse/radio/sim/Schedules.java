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
  private final Set<Rhythm> retiring = new LinkedHashSet<>();
  private final Set<Link> untold = new LinkedHashSet<>();
  private List<Schedule> followed = List.of();
  private Rhythm rhythm;

  Schedules(Mote mote) {
    this.mote = mote;
    timing = mote.site.timing;
    rhythm = mote.tuning.rhythmOn(Schedule.NONE, timing);
  }

  Rhythm rhythm() {
    return rhythm;
  }

  /** The primary schedule first; empty while the node boots. */
  List<Schedule> followed() {
    return followed;
  }

  /** Whether a neighbour that remembers this rhythm will find the node awake, sooner or later. */
  boolean reachableBy(Rhythm remembered) {
    Schedule schedule = remembered.schedule();
    return rhythm.alwaysOn()
        || followed.contains(schedule)
        || retiring.stream().anyMatch(old -> old.schedule().equals(schedule));
  }

  void begin(Schedule first) {
    rhythm = mote.tuning.rhythmOn(first, timing);
    followed = first.exists() ? List.of(first) : List.of();
    listen();
    review();
  }

  /** Whether the gateway has named a schedule that the node has yet to hear. */
  boolean awaitsTarget() {
    return mote.tuning.settings().has(Knob.SYNCHRONIZER) && target().isEmpty();
  }

  /** Takes account of new settings, or of news about a neighbour. */
  void review() {
    if (followed.isEmpty()) {
      return;
    }
    List<Schedule> wanted = wanted();
    Rhythm next = mote.tuning.rhythmOn(wanted.get(0), timing);
    boolean changed = !next.equals(rhythm);
    if (!changed && wanted.equals(followed)) {
      return;
    }
    List<Schedule> dropped = followed.stream().filter(old -> !wanted.contains(old)).toList();
    dropped.forEach(old -> retiring.add(rhythm.on(old, rhythm.windows())));
    if (changed) {
      retiring.add(rhythm);
      rhythm = next;
      mote.beacon.announceSoon();
    }
    followed = wanted;
    for (Link link : mote.links) {
      boolean elsewhere = link.schedule().exists() && !link.schedule().equals(rhythm.schedule());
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
    addWindows(pattern, rhythm);
    followed.stream()
        .skip(1)
        .forEach(other -> addWindows(pattern, rhythm.on(other, rhythm.windows())));
    retiring.forEach(old -> addWindows(pattern, old));
    mote.slots.addReceiveSlots(pattern);
    mote.meter.follow(pattern.build());
  }

  private List<Schedule> wanted() {
    Set<Schedule> wanted = new LinkedHashSet<>();
    wanted.add(target().orElse(followed.get(0)));
    if (!mote.tuning.soleSchedule() || awaitsTarget()) {
      mote.neighbours.schedules().forEach(wanted::add);
    }
    return wanted.stream().limit(MOST_FOLLOWED).toList();
  }

  private Optional<Schedule> target() {
    return mote.tuning
        .settings()
        .get(Knob.SYNCHRONIZER)
        .flatMap(
            id ->
                Stream.concat(followed.stream(), mote.neighbours.schedules())
                    .filter(schedule -> NodeId.ofShort(schedule.synchronizer()).equals(id))
                    .findFirst());
  }

  private void tell(Link neighbour) {
    if (neighbour.rhythm == null || !untold.add(neighbour)) {
      return;
    }
    Parcel update = Parcel.scheduleUpdate(Cause.CONTROL);
    update.outcome =
        delivery -> {
          untold.remove(neighbour);
          if (untold.isEmpty()) {
            listen();
          }
        };
    mote.outbox.sendTo(neighbour, update);
  }

  private void addWindows(ListenPattern.Builder pattern, Rhythm of) {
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
