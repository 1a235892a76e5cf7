package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.guard.Guard;
import io.dormouse.analytics.guard.Limits;
import io.dormouse.analytics.guard.Verdict;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Traffic;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Policy;
import io.dormouse.analytics.policy.Proposal;
import io.dormouse.analytics.rule.Policies;
import io.dormouse.analytics.rule.RuleSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** Sensors under auto and the guard, with no air between them: a command arrives in a minute. */
final class Deployment {
  final List<Sensor> sensors = new ArrayList<>();
  Instant now = Instant.parse("2026-01-01T00:00:00Z");
  boolean applies = true;

  private final Random random = new Random(1);
  private final Policy fresh;
  private final Limits limits;
  private Policy policy;
  private @Nullable Plan latest;

  Deployment() {
    this(AutoSettings.DEFAULT, Limits.DEFAULT);
  }

  Deployment(AutoSettings settings, Limits limits) {
    this.limits = limits;
    fresh = Policies.auto(settings, limits, RuleSettings.DEFAULT);
    policy = fresh;
  }

  Sensor add() {
    Sensor sensor = new Sensor(sensors.size() + 1);
    sensors.add(sensor);
    return sensor;
  }

  /** From the first hop to the leaf. */
  List<Sensor> chain(int hops) {
    List<Sensor> chain = new ArrayList<>(List.of(add()));
    while (chain.size() < hops) {
      chain.add(add().under(chain.get(chain.size() - 1)));
    }
    return chain;
  }

  void restartGateway() {
    policy = fresh;
    sensors.forEach(sensor -> sensor.traffic = Traffic.NONE);
  }

  Fleet fleet() {
    return Fleet.of(now, NodeId.COORDINATOR, sensors.stream().map(Sensor::node).toList());
  }

  Plan.Outlook outlook() {
    return requireNonNull(requireNonNull(latest).outlook());
  }

  List<String> remarksOn(Sensor sensor) {
    return requireNonNull(latest).remarks().stream()
        .filter(remark -> remark.node().equals(sensor.id))
        .map(Plan.Remark::text)
        .toList();
  }

  /** Returns all that was proposed in that time. */
  List<Proposal> run(int minutes) {
    List<Proposal> proposals = new ArrayList<>();
    for (int minute = 0; minute < minutes; minute++) {
      live(Duration.ofMinutes(1));
      Fleet fleet = fleet();
      latest = policy.plan(fleet);
      policy = latest.next();
      proposals.addAll(latest.proposals());
      for (Verdict verdict : new Guard(limits).review(latest.proposals(), fleet)) {
        Sensor sensor = sensor(verdict.proposal().node());
        sensor.desired = sensor.desired.with(applies ? verdict.allowed() : NodeSettings.NONE);
      }
    }
    return proposals;
  }

  /** The sensors take their commands, send their readings and report. */
  void live(Duration time) {
    Instant start = now;
    now = now.plus(time);
    for (Sensor sensor : sensors) {
      if (sensor.obeys) {
        sensor.confirmed = sensor.confirmed.with(sensor.desired);
        sensor
            .desired
            .get(Knob.PARENT)
            .filter(id -> !id.equals(sensor.id))
            .ifPresent(id -> sensor.parent = sensor(id));
      }
      Instant next = Collections.max(List.of(start, sensor.readAt.plus(sensor.every)));
      for (; !next.isAfter(now); next = next.plus(sensor.every)) {
        sensor.readAt = next;
        Duration age = Objects.requireNonNullElseGet(sensor.latency, () -> usualLatency(sensor));
        sensor.traffic = sensor.traffic.plus(new Reading(List.of(), age, false, 0), next.plus(age));
      }
      sensor.reportedAt = now;
    }
  }

  private Duration usualLatency(Sensor sensor) {
    return sensor.parent == null ? Duration.ZERO : Duration.ofMillis(random.nextInt(1500));
  }

  private Sensor sensor(NodeId id) {
    return sensors.get((int) id.address() - 1);
  }
}
