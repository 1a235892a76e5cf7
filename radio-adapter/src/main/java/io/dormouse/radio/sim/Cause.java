package io.dormouse.radio.sim;

/** What a node spends energy on. */
public enum Cause {
  SLEEP,
  /** Its own listen windows with their wake-ups, and overhearing. */
  LISTEN,
  /** SYNC frames, and asking a silent parent for the time. */
  SYNC,
  /** Listening for neighbours, at boot and afterwards. */
  DISCOVERY,
  /** Contending for, sending and receiving readings, and staying awake for events. */
  DATA,
  /** Reports, commands, polls and schedule updates, and listening for the gateway's answer. */
  CONTROL
}
