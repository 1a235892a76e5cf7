package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Targets;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Policy;
import io.dormouse.analytics.rule.Policies;
import io.dormouse.analytics.rule.RuleSettings;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Times the first plan for square grids with the sink in the middle. It is run by hand. */
public final class PlanningBenchmark {
  /** Wide enough for 10,000 nodes to be within the protocol's 27 hops. */
  private static final int REACH = 2;

  private PlanningBenchmark() {}

  /** Takes the numbers of nodes; the first is planned by a cold JVM. */
  public static void main(String[] args) {
    ThreadMXBean clock = ManagementFactory.getThreadMXBean();
    for (String nodes : args.length == 0 ? new String[] {"1000", "10000"} : args) {
      Fleet fleet = grid(Integer.parseInt(nodes)).fleet();
      Policy auto = Policies.named(Auto.NAME, RuleSettings.DEFAULT);
      long start = clock.getCurrentThreadCpuTime();
      Plan first = auto.plan(fleet);
      long planned = clock.getCurrentThreadCpuTime();
      first.next().plan(fleet);
      System.out.printf(
          "%s nodes: %.2f s of CPU for a plan, %.3f s for a round without news; %s%n",
          nodes,
          (planned - start) / 1e9,
          (clock.getCurrentThreadCpuTime() - planned) / 1e9,
          first.outlook());
    }
  }

  static Deployment grid(int nodes) {
    Deployment site = new Deployment();
    Random random = new Random(1);
    int side = (int) Math.ceil(Math.sqrt(nodes));
    for (int i = 0; i < nodes; i++) {
      Sensor sensor = site.add();
      sensor.every = Duration.ofMinutes(15);
      sensor.targets = Targets.DEFAULT;
      sensor.charge = random.nextDouble(0.5, 1);
    }
    for (int i = 0; i < nodes; i++) {
      Sensor sensor = site.sensors.get(i);
      List<Sensor> nearer = new ArrayList<>();
      for (int row = i / side - REACH; row <= i / side + REACH; row++) {
        for (int column = i % side - REACH; column <= i % side + REACH; column++) {
          int other = row * side + column;
          if (row >= 0 && column >= 0 && column < side && other < nodes && other != i) {
            sensor.near(site.sensors.get(other));
            if (hops(other, side) < hops(i, side)) {
              nearer.add(site.sensors.get(other));
            }
          }
        }
      }
      sensor.parent = nearer.isEmpty() ? null : nearer.get(random.nextInt(nearer.size()));
    }
    site.live(Duration.ofHours(8));
    return site;
  }

  private static int hops(int place, int side) {
    int steps = Math.max(Math.abs(place / side - side / 2), Math.abs(place % side - side / 2));
    return Math.max(1, (steps + REACH - 1) / REACH);
  }
}
