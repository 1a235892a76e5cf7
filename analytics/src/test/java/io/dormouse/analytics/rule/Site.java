package io.dormouse.analytics.rule;

import io.dormouse.analytics.guard.Guard;
import io.dormouse.analytics.guard.Limits;
import io.dormouse.analytics.guard.Verdict;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Policy;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Motes under a policy, whose proposals pass the guard and then take effect at once. */
public final class Site {
  private final List<Mote> motes = new ArrayList<>();
  private final Set<Mote> silent = new HashSet<>();
  private final Policy fresh;
  private Policy policy;
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private boolean applies = true;

  public Site(Policy policy) {
    this.fresh = policy;
    this.policy = policy;
  }

  /** Under the default constants, but with slots planned in every round. */
  public static Site running(String... rules) {
    RuleSettings usual = RuleSettings.DEFAULT;
    RuleSettings eager =
        new RuleSettings(
            null,
            usual.dsMac(),
            usual.ddc(),
            usual.tiers(),
            usual.event(),
            usual.esmacWindow(),
            usual.cwq(),
            usual.unify(),
            usual.power(),
            new RuleSettings.Replan(Duration.ZERO, Duration.ZERO),
            usual.ihMac(),
            usual.epMac());
    return new Site(Policies.combining(List.of(rules), eager));
  }

  public Mote add(int id) {
    Mote mote = new Mote(id);
    mote.reportedAt = now;
    motes.add(mote);
    return mote;
  }

  public Fleet fleet() {
    return Fleet.of(now, NodeId.COORDINATOR, motes.stream().map(Mote::node).toList());
  }

  void observeOnly() {
    applies = false;
  }

  void restart() {
    policy = fresh;
  }

  void silence(Mote mote) {
    silent.add(mote);
  }

  /** Gives a mote readings, one after each gap. The others go on reporting. */
  void read(Mote mote, int count, double gapSeconds, boolean critical) {
    for (int i = 0; i < count; i++) {
      now = now.plus(Durations.ofSeconds(gapSeconds));
      mote.traffic = mote.traffic.plus(new Reading(List.of(), Duration.ZERO, critical, 0), now);
    }
    report();
  }

  /** A minute passes, every mote reports, and the policy plans. */
  Plan round() {
    now = now.plusSeconds(60);
    report();
    return plan();
  }

  private void report() {
    motes.stream().filter(mote -> !silent.contains(mote)).forEach(mote -> mote.reportedAt = now);
  }

  void rounds(int count) {
    IntStream.range(0, count).forEach(i -> round());
  }

  /** The policy plans on what has been reported already. */
  Plan plan() {
    Fleet fleet = fleet();
    Plan plan = policy.plan(fleet);
    policy = plan.next();
    for (Verdict verdict : new Guard(Limits.DEFAULT).review(plan.proposals(), fleet)) {
      for (Mote mote : motes) {
        if (applies && mote.id.equals(verdict.proposal().node())) {
          mote.desired = mote.desired.with(verdict.allowed());
          mote.confirmed = mote.confirmed.with(verdict.allowed());
        }
      }
    }
    return plan;
  }
}
