package io.dormouse.testbed.digimesh;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** An XBee3 with DigiMesh firmware. Its registers are saved, in force, or queued until AC. */
public final class MeshModule {
  static final int OK = 0;
  private static final int UNKNOWN_COMMAND = 2;
  private static final int BAD_PARAMETER = 3;
  private static final List<Integer> LEVELS_DBM = List.of(-5, -1, 2, 5, 8);
  private static final Map<String, Long> LARGEST =
      Map.of("SM", 8L, "SP", 1_440_000L, "ST", 3_600_000L, "SO", 0x13EL, "PL", 4L, "NO", 7L);

  private final VirtualMesh mesh;
  private final long serial;
  private final SleepSchedule schedule;
  private final Map<String, Long> saved = new HashMap<>();
  private final Map<String, Long> inForce = new HashMap<>();
  private final Map<String, Long> queued = new HashMap<>();
  private final Set<String> unknown = new HashSet<>();
  private final Set<String> readOnly = new HashSet<>();
  private final Map<String, Long> units = new HashMap<>();
  private final Set<Quirk> quirks = EnumSet.noneOf(Quirk.class);
  private boolean powered;
  private long wakes;
  private long shortestWakeMillis = 1;
  private int adc0 = 800;
  private @Nullable String line;

  MeshModule(VirtualMesh mesh, long serial, Timeline time, Ether ether, RandomGenerator random) {
    this.mesh = mesh;
    this.serial = serial;
    schedule = new SleepSchedule(this, time, ether, random);
    save("HV", 0x4247)
        .save("VR", 0x3012)
        .save("SH", serial >>> 32)
        .save("SL", serial & 0xFFFF_FFFFL);
    save("AP", 2).save("CE", 0).save("CH", 12).save("ID", 0x7FFF).save("%V", 3300);
    save("SM", 8).save("SO", 2).save("SP", 200).save("ST", 2000).save("IR", 0).save("IF", 1);
    save("PL", 4).save("NH", 7).save("NN", 3).save("MT", 3).save("NO", 0).save("NT", 0x82);
  }

  /** Its 64-bit address, as 16 hex digits. */
  public String id() {
    return "%016x".formatted(serial);
  }

  /** Sets and saves a register, as an installer does. */
  public MeshModule save(String name, long value) {
    saved.put(name, value);
    inForce.put(name, value);
    return this;
  }

  /** Makes the firmware raise any ST below this, as it does when a message would not fit. */
  public MeshModule needsWakeOf(long millis) {
    shortestWakeMillis = millis;
    return this;
  }

  /** Makes the firmware answer these commands as unknown. */
  public MeshModule lacks(String... commands) {
    unknown.addAll(List.of(commands));
    return this;
  }

  /** Makes the firmware refuse any new value of a register. */
  public MeshModule refusesToSet(String name) {
    readOnly.add(name);
    return this;
  }

  /** Makes the firmware round a new value of a register down to a multiple of {@code unit}. */
  public MeshModule rounds(String name, long unit) {
    units.put(name, unit);
    return this;
  }

  /** While this holds, it takes no sync, although other frames still reach it. */
  public void missesSyncs(boolean misses) {
    schedule.missSyncs(misses);
  }

  public MeshModule with(Quirk quirk) {
    quirks.add(quirk);
    return this;
  }

  /** Sets the count that its samples of ADC0 show. */
  public MeshModule reads(int count) {
    adc0 = count;
    return this;
  }

  /** Adds a sketch that prints a line at each wake. */
  public MeshModule prints(String text) {
    line = text;
    return this;
  }

  /** A register's value in force, or what a diagnostic command would answer. */
  public long get(String name) {
    return read(name).orElseThrow(() -> new IllegalArgumentException("no register " + name));
  }

  public void powerOff() {
    powered = false;
    schedule.stop();
  }

  /** Starts again with what is saved, and has to find the network. */
  public void powerCycle() {
    powered = true;
    queued.clear();
    inForce.putAll(saved);
    schedule.start();
    mesh.onPowerUp(this);
  }

  public boolean isCoordinator() {
    return schedule.isCoordinator();
  }

  /** Whether it has been powered up, and has yet to find the network. */
  public boolean isJoining() {
    return powered && !schedule.isSynced();
  }

  /** Whether it would start as the preferred sleep coordinator. */
  public boolean isSavedAsPreferred() {
    return (saved.getOrDefault("SO", 0L) & 0x01) != 0;
  }

  public boolean isPreferred() {
    return powered && (get("SO") & 0x01) != 0;
  }

  @Override
  public String toString() {
    return id();
  }

  void startOn(Sync running) {
    powered = true;
    schedule.startOn(running);
  }

  boolean has(Quirk quirk) {
    return quirks.contains(quirk);
  }

  boolean knows(String command) {
    return !unknown.contains(command);
  }

  long serial() {
    return serial;
  }

  SleepSchedule schedule() {
    return schedule;
  }

  int powerDbm() {
    return LEVELS_DBM.get((int) get("PL"));
  }

  boolean isPowered() {
    return powered;
  }

  boolean isEligible() {
    return powered && (get("SO") & 0x02) == 0;
  }

  boolean isAlwaysOn() {
    return get("SM") == 7;
  }

  boolean isListening() {
    return powered && (isAlwaysOn() || schedule.isListening());
  }

  boolean isRouting() {
    return isListening() && schedule.isSynced();
  }

  void onWake() {
    mesh.onWake(this);
    if (get("IR") > 0 && ++wakes % get("IF") == 0) {
      byte[] sample = {1, 0, 0, 0x01, (byte) (adc0 >> 8), (byte) adc0};
      mesh.report(this, 0x92, sample);
    }
    if (line != null) {
      mesh.report(this, 0x90, (line + "\r\n").getBytes(US_ASCII));
    }
  }

  void onSleep() {
    mesh.onSleep(this);
  }

  void onCycleChanged(Sync before, Sync after) {
    mesh.onCycleChanged(before, after);
  }

  /** Runs an AT command, and gives its status followed by any value. */
  byte[] run(String name, OptionalLong value, boolean apply) {
    byte[] reply = {OK};
    if (name.equals("AC") || name.equals("WR")) {
      applyQueued();
      saved.putAll(name.equals("WR") ? inForce : Map.of());
    } else if (read(name).isEmpty() || !knows(name)) {
      reply[0] = UNKNOWN_COMMAND;
    } else if (value.isEmpty()) {
      // A query shows a queued value, although that is not yet in force.
      int shown =
          (int) (has(Quirk.HIDES_QUEUED_VALUES) ? get(name) : queued.getOrDefault(name, get(name)));
      reply =
          name.equals("PP")
              ? new byte[] {OK, (byte) shown}
              : ByteBuffer.allocate(5).put((byte) OK).putInt(shown).array();
    } else if (value.getAsLong() > LARGEST.getOrDefault(name, -1L)
        || readOnly.contains(name)
        || (name.equals("SO") && (value.getAsLong() & 0x03) == 0x03)) {
      reply[0] = BAD_PARAMETER;
    } else {
      queued.put(name, value.getAsLong() - value.getAsLong() % units.getOrDefault(name, 1L));
    }
    if (apply) {
      applyQueued();
    }
    return reply;
  }

  private void applyQueued() {
    if (queued.isEmpty()) {
      return;
    }
    boolean wasPreferred = isPreferred();
    boolean cycleWritten = queued.containsKey("SP") || queued.containsKey("ST");
    inForce.putAll(queued);
    queued.clear();
    inForce.put("ST", Math.max(get("ST"), shortestWakeMillis));
    schedule.onApplied(cycleWritten);
    mesh.onApplied(this, wasPreferred);
  }

  private OptionalLong read(String name) {
    return switch (name) {
      case "OS" -> OptionalLong.of(schedule.cycle().sleepMillis() / 10);
      case "OW" -> OptionalLong.of(schedule.cycle().wakeMillis());
      case "SS" -> OptionalLong.of(schedule.status());
      case "MS" -> OptionalLong.of(schedule.missed());
      case "SQ" -> OptionalLong.of(schedule.missedInAll());
      case "PP" -> OptionalLong.of(powerDbm());
      default -> {
        Long value = inForce.get(name);
        yield value == null ? OptionalLong.empty() : OptionalLong.of(value);
      }
    };
  }

  /** Ways in which firmware may differ from our reading of the guides. */
  public enum Quirk {
    /** A query shows the value in force, even if another is queued. */
    HIDES_QUEUED_VALUES,
    /** It sends no modem status 0B or 0C, whatever SO says. */
    NO_SLEEP_STATUS,
    /** Its replies to FN have no RSSI, whatever NO says. */
    NO_RSSI
  }
}
