package io.dormouse.radio.stock;

import java.util.List;

/** The AT parameters of a DigiMesh module that Dormouse reads. It writes five of them. */
enum MeshRegister {
  HARDWARE("HV"),
  SLEEP_MODE("SM"),
  SLEEP_PERIOD("SP"),
  WAKE_TIME("ST"),
  SLEEP_OPTIONS("SO"),
  OPERATING_SLEEP("OS"),
  OPERATING_WAKE("OW"),
  SLEEP_STATUS("SS"),
  MISSED_SYNCS("MS"),
  ALL_MISSED_SYNCS("SQ"),
  POWER_LEVEL("PL"),
  OPERATING_POWER("PP"),
  SUPPLY_MILLIVOLTS("%V"),
  SAMPLE_INTERVAL("IR"),
  WAKES_PER_SAMPLE("IF"),
  DISCOVERY_OPTIONS("NO"),
  DISCOVERY_TIME("NT"),
  NETWORK_HOPS("NH"),
  DELAY_SLOTS("NN"),
  BROADCAST_COPIES("MT");

  static final long PREFERRED_COORDINATOR = 0x01;
  static final long NEVER_COORDINATOR = 0x02;

  static final long NETWORK_AWAKE = 0x01;
  static final long ACTING_COORDINATOR = 0x02;
  static final long EVER_SYNCED = 0x04;
  static final long DEPLOYMENT_MODE = 0x40;

  static final long APPEND_RSSI = 0x04;

  /** What shows whether a module is in step, and what a power cycle would undo. */
  static final List<MeshRegister> STATE =
      List.of(
          MISSED_SYNCS, OPERATING_SLEEP, OPERATING_WAKE, SLEEP_STATUS, SLEEP_OPTIONS, POWER_LEVEL);

  /** What is read with the state in a survey. PL comes again, in case of a power cycle since. */
  static final List<MeshRegister> SURVEY =
      List.of(
          OPERATING_POWER,
          POWER_LEVEL,
          HARDWARE,
          SLEEP_MODE,
          SAMPLE_INTERVAL,
          WAKES_PER_SAMPLE,
          DISCOVERY_OPTIONS,
          ALL_MISSED_SYNCS,
          SUPPLY_MILLIVOLTS);

  /** What Digi has alike on all modules of a network, so the gateway's own speaks for them. */
  static final List<MeshRegister> NETWORK =
      List.of(DISCOVERY_TIME, NETWORK_HOPS, DELAY_SLOTS, BROADCAST_COPIES);

  private final String command;

  MeshRegister(String command) {
    this.command = command;
  }

  String command() {
    return command;
  }
}
