package io.dormouse.radio.sim;

/**
 * When a node can be reached. Every frame announces its sender's, and neighbours remember it.
 *
 * <p>Times are on the node's own clock, and a window's time is the start of its DATA part.
 *
 * @param windows in each superframe, evenly spread
 * @param offset shifts the windows; a shifted one has no SYNC part, and window 0 is kept as well
 */
record WakeTimes(
    Schedule schedule,
    long superframe,
    int windows,
    long offset,
    int syncWindow,
    int dataWindow,
    boolean alwaysOn) {

  /** The start of the given frame's window, counting frames from the schedule's origin. */
  long window(long frame) {
    return schedule.origin()
        + offset
        + Math.floorDiv(frame, windows) * superframe
        + Math.floorMod(frame, windows) * superframe / windows;
  }

  /** The first frame whose window starts at or after a time. */
  long nextFrame(long time) {
    long since = time - schedule.origin() - offset;
    long into = Math.floorMod(since, superframe);
    return Math.floorDiv(since, superframe) * windows
        + (into * windows + superframe - 1) / superframe;
  }

  long nextWindow(long time) {
    return window(nextFrame(time));
  }

  /** The next window 0, which every follower of the schedule opens whatever its settings. */
  long nextSharedWindow(long time) {
    return time + Math.floorMod(schedule.origin() - time, superframe);
  }

  long frameLength() {
    return superframe / windows;
  }

  /** How many windows of a superframe have a SYNC part. */
  int syncWindows() {
    return offset == 0 ? windows : 1;
  }

  /** Unshifted windows on another schedule, as a border node keeps them. */
  WakeTimes on(Schedule other, int count) {
    return new WakeTimes(other, superframe, count, 0, syncWindow, dataWindow, alwaysOn);
  }
}
