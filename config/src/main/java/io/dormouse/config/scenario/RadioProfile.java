package io.dormouse.config.scenario;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The timing and power of a simulated radio. docs/simulator.md gives the figures' sources. */
public record RadioProfile(String name, Timing timing, Power power, Upkeep upkeep) {
  /** The 20 kbit/s radio of ns-2.35's S-MAC. */
  public static final RadioProfile NS2_SMAC =
      new RadioProfile(
          "ns2-smac",
          new Timing(
              micros(1000),
              micros(10_000),
              micros(0),
              micros(50_000),
              micros(4000),
              micros(0),
              new Airtimes(
                  micros(3000), micros(10_200), micros(11_000), micros(43_000), micros(0))),
          new Power(List.of(new Level(24, 500)), 500, 50, 1, -64, 4),
          new Upkeep(null, 1, 22, 1, 0, 50, 100));

  /** Texas Instruments' CC2420 at 3 V. */
  public static final RadioProfile CC2420 =
      ieee802154(
          "cc2420",
          micros(1200),
          new Power(
              List.of(
                  new Level(-25, 25.5),
                  new Level(-15, 29.7),
                  new Level(-10, 33.6),
                  new Level(-7, 37.5),
                  new Level(-5, 41.7),
                  new Level(-3, 45.6),
                  new Level(-1, 49.5),
                  new Level(0, 52.2)),
              56.4,
              56.4,
              0.06,
              -95,
              3));

  /** Nordic's nRF52840 at 3 V with its DC/DC converter, sending at up to 0 dBm. */
  public static final RadioProfile NRF52840 =
      ieee802154(
          "nrf52840",
          micros(400),
          new Power(
              List.of(
                  new Level(-20, 8.1),
                  new Level(-16, 8.4),
                  new Level(-12, 9.0),
                  new Level(-8, 9.9),
                  new Level(0, 14.4)),
              13.8,
              13.8,
              0.0095,
              -100,
              3));

  public static final List<RadioProfile> NAMED = List.of(NS2_SMAC, CC2420, NRF52840);

  private static RadioProfile ieee802154(String name, Duration wakeUp, Power power) {
    // At 32 µs a byte: 26 bytes of SYNC, 22 of RTS, CTS or ACK, and 17 around a payload.
    Airtimes air = new Airtimes(micros(832), micros(832), micros(704), micros(544), micros(32));
    return new RadioProfile(
        name,
        new Timing(micros(320), micros(960), micros(192), micros(1280), micros(320), wakeUp, air),
        power,
        new Upkeep(Duration.ofSeconds(30), 8, 480, 1 / 3.0, 1, 50, 100));
  }

  private static Duration micros(long micros) {
    return Duration.ofNanos(micros * 1000);
  }

  /**
   * The MAC's intervals.
   *
   * @param difs the quiet time before a backoff, which also covers a sender whose clock is early
   * @param turnaround between a frame and its answer
   * @param eifs how long a node holds back after a frame that it could not decode
   * @param guard the end of a window, which covers a sender whose clock is late
   * @param wakeUp from sleep to listening, paid at the idle power
   */
  public record Timing(
      Duration slot,
      Duration difs,
      Duration turnaround,
      Duration eifs,
      Duration guard,
      Duration wakeUp,
      Airtimes airtimes) {
    public Timing {
      Require.positive(slot, "slot");
      Require.that(difs.compareTo(turnaround) > 0, "difs must be longer than turnaround");
      Require.notNegative(turnaround, "turnaround");
      Require.notNegative(eifs, "eifs");
      Require.notNegative(guard, "guard");
      Require.notNegative(wakeUp, "wake-up");
    }
  }

  /**
   * How long frames last.
   *
   * @param syncBudget the room that a window leaves for a SYNC
   * @param control an RTS, CTS or ACK
   * @param data a DATA frame before its payload, each byte of which adds {@code perByte}
   */
  public record Airtimes(
      Duration sync, Duration syncBudget, Duration control, Duration data, Duration perByte) {
    public Airtimes {
      Require.positive(sync, "sync");
      Require.that(syncBudget.compareTo(sync) >= 0, "sync-budget must not be less than sync");
      Require.positive(control, "control");
      Require.positive(data, "data");
      Require.notNegative(perByte, "per-byte");
    }
  }

  /**
   * What the radio draws in each state, and how its signal fades.
   *
   * @param levels kept in ascending order
   */
  public record Power(
      List<Level> levels,
      double receiveMw,
      double idleMw,
      double sleepMw,
      int sensitivityDbm,
      double pathLossExponent) {
    public Power {
      Require.that(!levels.isEmpty(), "transmit needs at least one level");
      levels = levels.stream().sorted(Comparator.comparingInt(Level::dbm)).toList();
      Require.positive(receiveMw, "receive");
      Require.positive(idleMw, "idle");
      Require.that(sleepMw >= 0, "sleep must not be negative");
      Require.positive(pathLossExponent, "path-loss-exponent");
    }

    public Level full() {
      return levels.get(levels.size() - 1);
    }
  }

  /** An output power, and what the radio draws while it transmits at it. */
  public record Level(int dbm, double drawMw) {
    public Level {
      Require.that(dbm >= -40 && dbm <= 30, "a transmit level lies between -40 and 30 dBm");
      Require.positive(drawMw, "a transmit level's draw");
    }
  }

  /**
   * What a node does to stay in the network, whatever the policy.
   *
   * @param superframe the period of a schedule; null for ten frames at the scenario's duty cycle
   * @param syncEvery superframes between a node's SYNCs
   * @param discoverEvery superframes between its searches for neighbours
   * @param discoverFor superframes that a search lasts
   * @param clockDriftPpm the most that a node's clock runs fast or slow
   * @param retryLimit the attempts after which a packet is dropped
   */
  public record Upkeep(
      @Nullable Duration superframe,
      int syncEvery,
      int discoverEvery,
      double discoverFor,
      double clockDriftPpm,
      int queueCapacity,
      int retryLimit) {
    public Upkeep {
      if (superframe != null) {
        Require.positive(superframe, "superframe");
      }
      Require.positive(syncEvery, "sync-every");
      Require.positive(discoverFor, "discover-for");
      Require.that(discoverEvery > discoverFor, "discover-every must be more than discover-for");
      Require.that(
          clockDriftPpm >= 0 && clockDriftPpm <= 1000, "clock-drift lies between 0 and 1000 ppm");
      Require.positive(queueCapacity, "queue");
      Require.positive(retryLimit, "retry-limit");
    }
  }
}
