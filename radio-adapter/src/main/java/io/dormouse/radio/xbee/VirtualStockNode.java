package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.time.Scheduler;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * An XBee with no firmware of its own, in range of a {@link VirtualXBee}. It samples ADC0 and ADC1.
 *
 * <p>In cyclic sleep it wakes after each SP, polls, and sends a sample if IR is set. It stays awake
 * for ST if it was sent something. An S1 that samples always does, and goes on sampling meanwhile.
 * In pin sleep it is never awake to receive. Otherwise it is always on, and samples every IR.
 */
public final class VirtualStockNode {
  private static final Duration EMPTY_POLL = Duration.ofMillis(30);
  private static final int SENSITIVITY_DBM = -92;
  private static final long XBEE3_PEAK_DBM = 8;
  private static final int PIN_SLEEP = 1;
  private static final int MAC_TRIES = 4;
  private static final int APPLY = 0x02;
  private static final int NO_POLL = 0x01;
  private static final short ADC0_AND_ADC1 = 0x0600;

  private final NodeId id;
  private final Scheduler scheduler;
  private final RandomGenerator random;
  private final Consumer<XBeeFrame> samples;
  private final Consumer<NodeId> polls;
  private final Registers registers;
  private final Generation generation;
  private Scheduler.Timer nextSample = Scheduler.Timer.NONE;
  private Scheduler.Timer next = Scheduler.Timer.NONE;
  private boolean awake;
  private int pathLossDb = 60;
  private double loss;
  private int adc0 = 750;
  private int adc1 = 512;

  VirtualStockNode(
      NodeId id,
      Generation generation,
      Scheduler scheduler,
      RandomGenerator random,
      Consumer<XBeeFrame> samples,
      Consumer<NodeId> polls) {
    this.id = id;
    this.generation = generation;
    this.scheduler = scheduler;
    this.random = random;
    this.samples = samples;
    this.polls = polls;
    registers = new Registers(generation, id);
    registers.save("EC", 0);
    if (generation == Generation.XBEE3) {
      registers.save("PP", XBEE3_PEAK_DBM);
      registers.save("%V", 3300);
    }
  }

  /** Sets and saves a parameter, as an installer does. */
  public VirtualStockNode commission(String name, long value) {
    registers.save(name, value);
    return this;
  }

  /** {@code loss} is the chance that one try of a frame, or its acknowledgement, is lost. */
  public VirtualStockNode link(int pathLossDb, double loss) {
    this.pathLossDb = pathLossDb;
    this.loss = loss;
    return this;
  }

  public VirtualStockNode inputs(int adc0, int adc1) {
    this.adc0 = adc0;
    this.adc1 = adc1;
    return this;
  }

  /** The value in force. */
  public long parameter(String name) {
    return registers.get(name);
  }

  /** Starts, or starts again, with the saved values. The first wake is within a second. */
  public void powerUp() {
    registers.powerCycle();
    awake = false;
    nextSample.cancel();
    after(Duration.ofMillis(random.nextInt(1000)), this::wake);
  }

  /** Returns whether the node acknowledged. Its reply may still be lost. */
  boolean receive(XBeeFrame request, Consumer<XBeeFrame> reply) {
    if (!awake || !survivesLoss()) {
      return false;
    }
    if (generation == Generation.XBEE3) {
      registers.measure("PP", powerDbm() & 0xFF);
    }
    boolean apply = (request.get(FrameField.OPTIONS) & APPLY) != 0;
    XBeeFrame answer = registers.run(request, apply, FrameType.REMOTE_AT_REPLY).withNode(id);
    if (transmit()) {
      reply.accept(answer);
    }
    if (sleeps()) {
      after(Duration.ofMillis(registers.get("ST")), this::sleep);
    }
    return true;
  }

  private void wake() {
    awake = registers.get("SM") != PIN_SLEEP;
    boolean sampling = awake && registers.get("IR") > 0;
    boolean staysAwake = !sleeps() || (sampling && generation == Generation.S1);
    if (sleeps()) {
      after(staysAwake ? Duration.ofMillis(registers.get("ST")) : EMPTY_POLL, this::sleep);
    }
    if (sampling) {
      sample(staysAwake);
    }
    if (sleeps() && (registers.get("SO") & NO_POLL) == 0 && transmit()) {
      polls.accept(id);
    }
  }

  private void sample(boolean again) {
    if (transmit()) {
      samples.accept(sampleFrame());
    }
    if (again) {
      Duration interval = Duration.ofMillis(registers.get("IR") * registers.get("IT"));
      nextSample = scheduler.schedule(interval, () -> sample(true));
    }
  }

  private void sleep() {
    awake = false;
    nextSample.cancel();
    after(Duration.ofMillis(10 * registers.get("SP")), this::wake);
  }

  private boolean sleeps() {
    return registers.get("SM") >= 4;
  }

  private XBeeFrame sampleFrame() {
    int sets = (int) registers.get("IT");
    ByteBuffer data = ByteBuffer.allocate(3 + 4 * sets).put((byte) sets).putShort(ADC0_AND_ADC1);
    for (int set = 0; set < sets; set++) {
      data.putShort((short) adc0).putShort((short) adc1);
    }
    return XBeeFrame.of(id.extended() ? FrameType.SAMPLES_64 : FrameType.SAMPLES_16, data.array())
        .withNode(id)
        .with(FrameField.RSSI, Math.max(0, -rssiDbm()));
  }

  private boolean transmit() {
    boolean heard = rssiDbm() >= SENSITIVITY_DBM && survivesLoss();
    if (!heard) {
      registers.measure("EA", Math.min(0xFFFF, registers.get("EA") + 1));
    }
    return heard;
  }

  private boolean survivesLoss() {
    return random.nextDouble() >= Math.pow(loss, MAC_TRIES);
  }

  private int rssiDbm() {
    return powerDbm() - pathLossDb;
  }

  private int powerDbm() {
    return PowerLevels.of(registers.get("HV"), Optional.of(XBEE3_PEAK_DBM))
        .get((int) registers.get("PL"));
  }

  private void after(Duration delay, Runnable task) {
    next.cancel();
    next = scheduler.schedule(delay, task);
  }
}
