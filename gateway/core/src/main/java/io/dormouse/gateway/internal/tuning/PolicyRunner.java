package io.dormouse.gateway.internal.tuning;

import io.dormouse.analytics.internal.silence.AbsentNodes;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Policy;
import io.dormouse.analytics.policy.Proposal;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the policy on one radio's nodes, off the loop's thread, so that it holds up no report. */
public final class PolicyRunner {
  private static final Logger LOG = LoggerFactory.getLogger(PolicyRunner.class);
  private static final Duration STUCK_AFTER = Duration.ofMinutes(10);

  private final Supplier<Policy> newPolicy;
  private final Consumer<List<Proposal>> proposals;
  private final Scheduler loop;
  private final Executor planner;
  private Policy policy;
  private @Nullable Duration planningSince;
  private Map<NodeId, List<Plan.Remark>> remarks = Map.of();
  private Plan.@Nullable Outlook outlook;
  private @Nullable String failure;

  PolicyRunner(
      Supplier<Policy> newPolicy,
      Consumer<List<Proposal>> proposals,
      Scheduler loop,
      Executor planner) {
    this.newPolicy = newPolicy;
    this.proposals = proposals;
    this.loop = loop;
    this.planner = planner;
    policy = newPolicy.get();
  }

  public Optional<Plan.Outlook> outlook() {
    return Optional.ofNullable(outlook);
  }

  /** Why the last round changed nothing, if the policy threw or does not return. */
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  List<Plan.Remark> remarksOn(NodeId node) {
    return remarks.getOrDefault(node, List.of());
  }

  /** Starts afresh. A plan that is under way is dropped when it arrives. */
  void restart() {
    policy = newPolicy.get();
    remarks = Map.of();
    outlook = null;
    failure = null;
  }

  void round(Fleet snapshot) {
    if (planningSince != null) {
      if (loop.uptime().minus(planningSince).compareTo(STUCK_AFTER) > 0) {
        failure = "it has been planning for over " + Durations.describe(STUCK_AFTER);
      }
      return;
    }
    planningSince = loop.uptime();
    Policy asked = policy;
    planner.execute(
        () -> {
          try {
            Plan plan = new AbsentNodes(snapshot).leaveAlone(asked.plan(snapshot));
            loop.execute(() -> finish(asked, () -> adopt(plan)));
          } catch (RuntimeException | Error e) {
            loop.execute(() -> finish(asked, () -> fail(e)));
          }
        });
  }

  @SuppressWarnings("ReferenceEquality") // An equal policy after a restart is still another one.
  private void finish(Policy asked, Runnable outcome) {
    planningSince = null;
    if (asked == policy) {
      outcome.run();
    }
  }

  private void fail(Throwable error) {
    if (failure == null) {
      LOG.error("the policy failed, so settings stay as they are", error);
    }
    failure = error.toString();
  }

  private void adopt(Plan plan) {
    failure = null;
    policy = plan.next();
    outlook = plan.outlook();
    remarks = plan.remarks().stream().collect(Collectors.groupingBy(Plan.Remark::node));
    proposals.accept(plan.proposals());
  }
}
