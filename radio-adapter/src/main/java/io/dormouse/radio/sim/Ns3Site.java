package io.dormouse.radio.sim;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Range;
import io.dormouse.config.BadInputException;
import io.dormouse.config.scenario.Mac;
import io.dormouse.config.scenario.RadioProfile;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.radio.field.SiteKey;
import java.time.Duration;
import java.util.Map;

/** Builds a scenario's site in the ns-3 harness, whose {@code main.cc} lists the orders. */
final class Ns3Site {
  private static final Duration SHORTEST_SUPERFRAME = Duration.ofSeconds(1);
  private static final Duration LONGEST_SUPERFRAME = Duration.ofSeconds(65);
  private static final Duration LONGEST_WAKE_UP = Duration.ofMillis(65);
  private static final Duration LONGEST_DELAY = Duration.ofMinutes(30);
  private static final double WORST_CRYSTAL_PPM = 100;
  private static final int MOST_ATTEMPTS = 255;
  private static final int MOST_SUPERFRAMES = 0xFFFF;

  private Ns3Site() {}

  /** Throws a {@link BadInputException} for what real firmware and a real coordinator cannot do. */
  static void check(Scenario scenario) {
    RadioProfile radio = scenario.radio();
    RadioProfile.Upkeep upkeep = radio.upkeep();
    Duration superframe = requireNonNullElse(upkeep.superframe(), Duration.ZERO);
    Duration reportPeriod = scenario.mac().reportPeriod();
    require(
        radio.timing().airtimes().equals(RadioProfile.CC2420.timing().airtimes()),
        "radio: it has an IEEE 802.15.4 radio, so choose cc2420 or nrf52840 and keep their airtimes");
    require(scenario.sink() == Scenario.Sink.ALWAYS_ON, "sink: a real coordinator is always-on");
    require(
        scenario.control(),
        "the firmware always reports, so it has no policy 'none' and no 'control: false'");
    require(
        new Range<>(SHORTEST_SUPERFRAME, LONGEST_SUPERFRAME).contains(superframe),
        "superframe: the firmware takes 1s to 65s");
    require(
        radio.timing().wakeUp().compareTo(LONGEST_WAKE_UP) <= 0,
        "wake-up: the firmware takes 65ms at most");
    require(
        upkeep.clockDriftPpm() <= WORST_CRYSTAL_PPM,
        "clock-drift: the firmware takes 100ppm at most");
    require(upkeep.retryLimit() <= MOST_ATTEMPTS, "retry-limit: the firmware takes 255 at most");
    require(
        superframe.toMillis() * Math.max(upkeep.syncEvery(), upkeep.discoverFor())
            <= LONGEST_DELAY.toMillis(),
        "sync-every and discover-for: the firmware takes half an hour at most");
    require(
        upkeep.discoverEvery() <= MOST_SUPERFRAMES,
        "discover-every: the firmware takes 65535 at most");
    require(
        new Range<>(Duration.ofSeconds(1), Duration.ofDays(1)).contains(reportPeriod),
        "report-period: the firmware takes 1s to 24h");
  }

  static void build(Ns3Process harness, ScenarioRun run, SiteKey siteKey) {
    Scenario scenario = run.scenario;
    RadioProfile.Power power = scenario.radio().power();
    RadioProfile.Upkeep upkeep = scenario.radio().upkeep();
    long superframeMillis = requireNonNull(upkeep.superframe()).toMillis();
    Mac mac = scenario.mac();
    harness.order("seed", run.random.nextInt(Integer.MAX_VALUE));
    harness.order(
        "radio",
        power.sensitivityDbm(),
        scenario.radio().timing().wakeUp().toNanos() / 1000,
        power.receiveMw(),
        power.idleMw(),
        power.sleepMw(),
        upkeep.clockDriftPpm());
    power.levels().forEach(level -> harness.order("level", level.dbm(), level.drawMw()));
    harness.order(
        "mac",
        superframeMillis,
        upkeep.syncEvery(),
        upkeep.discoverEvery(),
        Math.round(superframeMillis * upkeep.discoverFor()),
        upkeep.retryLimit(),
        mac.duty().ppm(),
        mac.dataWindow(),
        mac.syncWindow(),
        mac.reportPeriod().toMillis());
    int nodes = scenario.topology().nodes();
    harness.order("coordinator");
    for (int node = 1; node < nodes; node++) {
      harness.order("node", siteKey.nodeKey(NodeId.ofShort(node)).toHex());
    }
    for (int from = 0; from < nodes; from++) {
      for (Map.Entry<Integer, Placement.Path> to : run.placement.pathsFrom(from).entrySet()) {
        Placement.Path path = to.getValue();
        harness.order(
            "path",
            from,
            to.getKey(),
            path.rssiDbm(),
            path.delivery(),
            path.decodedDb(),
            path.sensedDb(),
            path.fades() ? 1 : 0);
      }
    }
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new BadInputException("ns-3 cannot run this scenario: " + otherwise);
    }
  }
}
