package io.dormouse.radio.sim;

/**
 * The phase that a virtual cluster shares.
 *
 * @param synchronizer the node that made it
 * @param origin where the DATA part of window 0 starts in the first superframe
 */
record Schedule(int synchronizer, long origin) {
  /** What a node has while it boots, and a sink that is always on has for ever. */
  static final Schedule NONE = new Schedule(-1, 0);

  boolean exists() {
    return synchronizer >= 0;
  }
}
