package io.dormouse.testbed.digimesh;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/**
 * A simulated DigiMesh network, as the host of one of its modules sees it: bytes in API mode 2. It
 * also tells a test what no host can see, such as which nodes are stranded. Use it on one thread.
 */
public final class VirtualMesh {
  private static final long FIRST_SERIAL = 0x0013A200_41700000L;
  private static final int SERIAL_MILLIS = 10;
  private static final int UNDELIVERED_MILLIS = 600;
  private static final short NO_ADDR16 = (short) 0xFFFE;

  private final Timeline time;
  private final RandomGenerator random;
  private final Ether ether;
  private final ApiFrames frames = new ApiFrames();
  private final Map<Long, MeshModule> modules = new LinkedHashMap<>();
  private final List<Runnable> held = new ArrayList<>();
  private final List<String> writes = new ArrayList<>();
  private final List<String> hazards = new ArrayList<>();
  private final MeshModule gateway;
  private Consumer<byte[]> host = bytes -> {};
  private int sentWhileAsleep;

  /** While the gateway's module looks for neighbours, it ignores local commands. */
  private long searchEndsAtMillis;

  /** Has only the gateway's module, which is always on and is the preferred sleep coordinator. */
  public VirtualMesh(
      Supplier<Duration> uptime, BiConsumer<Duration, Runnable> timer, RandomGenerator random) {
    time = new Timeline(uptime, timer);
    this.random = random;
    ether = new Ether(random);
    gateway = add().save("SM", 7).save("SO", 0x05).save("IR", 0);
  }

  public MeshModule gateway() {
    return gateway;
  }

  /** All modules, the gateway's first. */
  public List<MeshModule> modules() {
    return List.copyOf(modules.values());
  }

  /** Adds a sleeper that may never coordinate, and samples once a wake. */
  public MeshModule add() {
    MeshModule module = new MeshModule(this, FIRST_SERIAL + modules.size(), time, ether, random);
    modules.put(module.serial(), module);
    return module.save("IR", 0xFFFF);
  }

  /** Puts two modules in range. At 8 dBm, a link works up to a path loss of 108 dB. */
  public void link(MeshModule a, MeshModule b, int pathLossDb) {
    ether.link(a, b, pathLossDb);
  }

  /** Sets the chance that a good link loses a sync, or one of the two tries of a unicast. */
  public void lose(double share) {
    ether.lose(share);
  }

  /** Starts all modules as a network that runs this cycle, which is saved on its coordinator. */
  public void start(Duration sleep, Duration wake) {
    long firstWake = time.nowMillis() + random.nextLong(100, sleep.toMillis() + 101);
    Sync running =
        new Sync(0, false, false, 0, false, firstWake, sleep.toMillis(), wake.toMillis());
    for (MeshModule module : modules.values()) {
      module.startOn(running);
      if (module.isPreferred()) {
        module.save("SP", sleep.toMillis() / 10).save("ST", wake.toMillis());
      }
    }
  }

  /** Names who takes the bytes that the gateway's module sends to its host. */
  public void connect(Consumer<byte[]> newHost) {
    host = newHost;
  }

  /** Takes bytes from the host. A module that is asleep misses them. */
  public void write(byte[] bytes) {
    if (gateway.isListening()) {
      frames.decode(bytes, this::onRequest);
    }
  }

  /** Each command but a question that the host has sent, such as "0013a20041700001 PL=3". */
  public List<String> writes() {
    return List.copyOf(writes);
  }

  /** What the host has done that the guides warn against. */
  public List<String> hazards() {
    return List.copyOf(hazards);
  }

  /** How many remote commands the host has sent while the network was asleep. */
  public int sentWhileAsleep() {
    return sentWhileAsleep;
  }

  /** The powered modules that no route of modules on the gateway's own cycle now leads to. */
  public List<MeshModule> outOfReach() {
    return modules.values().stream()
        .filter(MeshModule::isPowered)
        .filter(module -> ether.route(gateway, module, this::isInStep).isEmpty())
        .toList();
  }

  void onPowerUp(MeshModule module) {
    if (module.equals(gateway)) {
      held.clear();
      searchEndsAtMillis = 0;
      emit(new byte[] {(byte) 0x8A, 0x00});
    }
  }

  void onWake(MeshModule module) {
    if (module.equals(gateway)) {
      sleepStatus(0x0B);
      held.forEach(task -> time.after(Ether.HOP_MILLIS, task));
      held.clear();
    }
  }

  void onSleep(MeshModule module) {
    if (module.equals(gateway)) {
      sleepStatus(0x0C);
    }
  }

  void onCycleChanged(Sync before, Sync after) {
    long shorter = Math.min(before.periodMillis(), after.periodMillis());
    long longer = Math.max(before.periodMillis(), after.periodMillis());
    if (longer % shorter != 0) {
      hazards.add("%d ms is no whole multiple of %d ms".formatted(longer, shorter));
    }
    long broadcastMillis = gateway.get("NN") * gateway.get("NH") * (gateway.get("MT") + 1) * 18;
    if (after.wakeMillis() < Math.min(before.wakeMillis(), broadcastMillis)) {
      hazards.add("a wake of " + after.wakeMillis() + " ms is too short for a broadcast");
    }
  }

  void onApplied(MeshModule module, boolean wasPreferred) {
    long preferred = modules.values().stream().filter(MeshModule::isPreferred).count();
    if (!wasPreferred && module.isPreferred() && preferred > 1) {
      hazards.add(module + " became a second preferred sleep coordinator");
    }
    if (modules.values().stream().noneMatch(MeshModule::isEligible)) {
      hazards.add("no module may coordinate");
    }
  }

  /** Sends a node's sample or payload to the gateway, early in the wake. */
  void report(MeshModule node, int type, byte[] data) {
    ByteBuffer frame = ByteBuffer.allocate(12 + data.length).put((byte) type);
    frame.putLong(node.serial()).putShort(NO_ADDR16).put((byte) 0xC1).put(data);
    time.after(50 + random.nextInt(200), () -> sendUp(node, frame.array()));
  }

  private boolean isInStep(MeshModule module) {
    Sync own = module.schedule().cycle();
    Sync network = gateway.schedule().cycle();
    long apart = Math.floorMod(own.wokeAtMillis() - network.wokeAtMillis(), own.periodMillis());
    return module.schedule().isSynced()
        && own.sleepMillis() == network.sleepMillis()
        && own.wakeMillis() == network.wakeMillis()
        && Math.min(apart, own.periodMillis() - apart) < own.wakeMillis() / 2;
  }

  private void onRequest(byte[] request) {
    boolean remote = request[0] == 0x17;
    if (!remote && request[0] != 0x08 && request[0] != 0x09) {
      return;
    }
    int at = remote ? 13 : 2;
    String name = new String(request, at, 2, US_ASCII);
    byte[] data = Arrays.copyOfRange(request, at + 2, request.length);
    OptionalLong value =
        data.length == 0
            ? OptionalLong.empty()
            : OptionalLong.of(new BigInteger(1, data).longValue());
    long serial = remote ? ByteBuffer.wrap(request).getLong(2) : gateway.serial();
    note(serial, name, value);
    if (remote) {
      Runnable send = () -> sendDown(request, name, value);
      if (gateway.schedule().isAwake()) {
        send.run();
      } else {
        sentWhileAsleep++;
        held.add(send);
      }
    } else if (time.nowMillis() >= searchEndsAtMillis) {
      byte[] head = {(byte) 0x88, request[1], request[2], request[3]};
      if (name.equals("FN") && gateway.knows(name)) {
        searchEndsAtMillis = time.nowMillis() + 100 * gateway.get("NT");
        findNeighbours(gateway, head);
      } else {
        emit(join(head, gateway.run(name, value, request[0] == 0x08)));
      }
    }
  }

  private void note(long serial, String name, OptionalLong value) {
    if (value.isPresent() || name.equals("AC") || name.equals("WR")) {
      String what = value.isPresent() ? name + "=" + value.getAsLong() : name;
      writes.add("%016x %s".formatted(serial, what));
      if (name.equals("SM") || name.equals("WR")) {
        hazards.add(what + " was sent");
      }
    }
  }

  private void sendDown(byte[] request, String name, OptionalLong value) {
    long serial = ByteBuffer.wrap(request).getLong(2);
    ByteBuffer head = ByteBuffer.allocate(14).put((byte) 0x97).put(request[1]).putLong(serial);
    byte[] reply = head.putShort(NO_ADDR16).put(name.getBytes(US_ASCII)).array();
    MeshModule node = modules.get(serial);
    int hops = node == null ? 0 : ether.carry(gateway, node);
    if (node == null || hops == 0) {
      time.after(UNDELIVERED_MILLIS, () -> emit(join(reply, new byte[] {0x04})));
      if (node != null && ether.carriesUnacknowledged(gateway, node)) {
        node.run(name, value, (request[12] & 0x02) != 0);
      }
      return;
    }
    time.after(
        (long) hops * Ether.HOP_MILLIS,
        () -> {
          if (node.isRouting() && name.equals("FN") && node.knows(name)) {
            findNeighbours(node, reply);
          } else if (node.isRouting()) {
            sendUp(node, join(reply, node.run(name, value, (request[12] & 0x02) != 0)));
          }
        });
  }

  /** Each neighbour answers after a random part of NT, which passes only while it is awake. */
  private void findNeighbours(MeshModule node, byte[] head) {
    Sync cycle = node.schedule().cycle();
    long elapsed = time.nowMillis() - cycle.wokeAtMillis();
    for (MeshModule other : ether.hearing(node)) {
      boolean withRssi = (node.get("NO") & 0x04) != 0 && !node.has(MeshModule.Quirk.NO_RSSI);
      byte[] deviceType = new byte[(node.get("NO") & 0x01) != 0 ? 4 : 0];
      ByteBuffer found = ByteBuffer.allocate(21 + deviceType.length + (withRssi ? 1 : 0));
      found.put((byte) MeshModule.OK);
      found.putShort(NO_ADDR16).putLong(other.serial()).put(" \0".getBytes(US_ASCII));
      found.putShort(NO_ADDR16).put((byte) 1).put((byte) 0).putInt(0xC105101E).put(deviceType);
      if (withRssi) {
        found.put((byte) -ether.rssiDbm(other, node));
      }
      long due = elapsed + random.nextLong(100 * node.get("NT"));
      time.after(
          due / cycle.wakeMillis() * cycle.periodMillis() + due % cycle.wakeMillis() - elapsed,
          () -> {
            if (other.isRouting() && ether.arrives(other, node)) {
              sendUp(node, join(head, found.array()));
            }
          });
    }
  }

  private void sendUp(MeshModule node, byte[] frame) {
    int hops = node.isRouting() ? ether.carry(node, gateway) : 0;
    if (hops > 0 || node.equals(gateway)) {
      time.after((long) hops * Ether.HOP_MILLIS, () -> emit(frame));
    }
  }

  private void sleepStatus(int status) {
    if ((gateway.get("SO") & 0x04) != 0 && !gateway.has(MeshModule.Quirk.NO_SLEEP_STATUS)) {
      emit(new byte[] {(byte) 0x8A, (byte) status});
    }
  }

  private void emit(byte[] frame) {
    time.after(SERIAL_MILLIS, () -> host.accept(ApiFrames.encode(frame)));
  }

  private static byte[] join(byte[] head, byte[] rest) {
    return ByteBuffer.allocate(head.length + rest.length).put(head).put(rest).array();
  }
}
