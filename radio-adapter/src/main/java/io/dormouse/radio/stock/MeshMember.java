package io.dormouse.radio.stock;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.xbee.PowerLevels;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One module of a mesh, which may be the gateway's own, and the latest that it has said. */
final class MeshMember {
  /** Stands for a wake that has not been. */
  static final long NEVER = Long.MIN_VALUE / 2;

  private static final int HIGHEST_LEVEL = 4;
  private static final long SLEEP_SUPPORT = 7;
  private static final long SYNCHRONOUS_SLEEP = 8;

  final StockNode node;
  final boolean local;

  /** False for a neighbour that the gateway does not admit, but must not strand either. */
  boolean admitted;

  // Wakes, as the clock counts them, in which things began.
  long checkedIn = NEVER;
  long searchedIn = NEVER;
  long listedIn = NEVER;
  long firstRoundIn = NEVER;
  long retryIn = NEVER;

  // Uptimes.
  Duration heardAt;
  @Nullable Duration surveyedAt;
  @Nullable Duration searchedAt;

  boolean checkWanted;
  boolean surveyWanted;
  boolean searchWanted;
  boolean busy;
  boolean searching;
  int visits;
  int failures;

  /** How many failures it had when it was last sent its old power blind. */
  int failuresAtBlindWrite;

  /** The writes in a row that it has read back wrong, and what the latest showed. */
  int mismatches;

  String mismatch = "";

  /** On the gateway's module: a node's frame had come through it before it last answered. */
  boolean hasHeardNodes;

  @Nullable PendingMeshCommand pending;

  /** Why its power was last left as it is, for the operator. */
  @Nullable String refusal;

  private final Map<MeshRegister, Long> values = new EnumMap<>(MeshRegister.class);
  private List<Integer> levelsDbm = List.of();

  MeshMember(StockNode node, boolean local, Duration now) {
    this.node = node;
    this.local = local;
    heardAt = now;
  }

  NodeId id() {
    return node.id;
  }

  Optional<Long> get(MeshRegister register) {
    return Optional.ofNullable(values.get(register));
  }

  void learn(Map<MeshRegister, Long> atValues) {
    values.putAll(atValues);
    Long hardware = atValues.get(MeshRegister.HARDWARE);
    // PP tells the model only beside the PL at which it was read, and not at the lowest.
    if (hardware != null
        && powerLevel() <= HIGHEST_LEVEL
        && (powerLevel() > 0 || levelsDbm.isEmpty())) {
      levelsDbm = PowerLevels.at(hardware, powerLevel(), get(MeshRegister.OPERATING_POWER));
    }
  }

  boolean has(MeshRegister register, long bit) {
    return (get(register).orElse(0L) & bit) != 0;
  }

  /** Whether it has answered a whole survey in this run. */
  boolean isKnown() {
    return surveyedAt != null;
  }

  /** Taken to be so until it has said, so that the first question need not wait. */
  boolean isAlwaysOn() {
    return get(MeshRegister.SLEEP_MODE).orElse(SLEEP_SUPPORT) != SYNCHRONOUS_SLEEP;
  }

  /** Whether it keeps to the network's cycle, which is taken to be so until it has said. */
  boolean followsCycle() {
    long mode = get(MeshRegister.SLEEP_MODE).orElse(SYNCHRONOUS_SLEEP);
    return mode == SLEEP_SUPPORT || mode == SYNCHRONOUS_SLEEP;
  }

  boolean isPreferred() {
    return followsCycle() && has(MeshRegister.SLEEP_OPTIONS, MeshRegister.PREFERRED_COORDINATOR);
  }

  boolean isEligible() {
    return followsCycle() && !has(MeshRegister.SLEEP_OPTIONS, MeshRegister.NEVER_COORDINATOR);
  }

  /** Without SS an elected coordinator cannot be told, but a preferred module always acts. */
  boolean isCoordinator() {
    return get(MeshRegister.SLEEP_STATUS).isEmpty()
        ? isPreferred()
        : followsCycle() && has(MeshRegister.SLEEP_STATUS, MeshRegister.ACTING_COORDINATOR);
  }

  /** A module that has just been powered up runs its saved cycle, and not yet the network's. */
  boolean hasJoined() {
    if (get(MeshRegister.SLEEP_STATUS).isEmpty()) {
      return hasHeardNodes;
    }
    return has(
            MeshRegister.SLEEP_STATUS, MeshRegister.EVER_SYNCED | MeshRegister.ACTING_COORDINATOR)
        && !has(MeshRegister.SLEEP_STATUS, MeshRegister.DEPLOYMENT_MODE);
  }

  /** One survey that goes unanswered may be bad luck. */
  boolean isSilent() {
    return failures > 1;
  }

  long missedSyncs() {
    return isCoordinator() ? 0 : get(MeshRegister.MISSED_SYNCS).orElse(0L);
  }

  /** OS, which is what runs. SP may be anything on all modules but the one that set the cycle. */
  Duration sleep() {
    return Duration.ofMillis(10 * get(MeshRegister.OPERATING_SLEEP).orElse(0L));
  }

  Duration wake() {
    return Duration.ofMillis(get(MeshRegister.OPERATING_WAKE).orElse(0L));
  }

  boolean hasCycle() {
    return followsCycle() && !sleep().isZero() && !wake().isZero();
  }

  boolean runsCycleOf(MeshMember other) {
    return sleep().equals(other.sleep()) && wake().equals(other.wake());
  }

  /** Empty unless both the levels and the one in force are known. */
  List<Integer> levelsDbm() {
    return powerLevel() < levelsDbm.size() ? levelsDbm : List.of();
  }

  int powerLevel() {
    return (int) Math.min(Integer.MAX_VALUE, get(MeshRegister.POWER_LEVEL).orElse(Long.MAX_VALUE));
  }

  Optional<Integer> powerDbm() {
    return levelsDbm().isEmpty() ? Optional.empty() : Optional.of(levelsDbm.get(powerLevel()));
  }

  /** As the operator reads it in a sentence. */
  @Override
  public String toString() {
    return local ? "the gateway's module" : "node " + id();
  }
}
