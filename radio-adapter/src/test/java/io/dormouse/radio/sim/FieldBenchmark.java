package io.dormouse.radio.sim;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.config.scenario.Flow;
import io.dormouse.config.scenario.RadioProfile;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Selection;
import io.dormouse.config.scenario.Topology;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;

/** Times a day of 100 nodes that take a reading every five minutes, on each radio profile. */
public final class FieldBenchmark {
  private FieldBenchmark() {}

  public static void main(String[] args) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    for (RadioProfile radio : RadioProfile.NAMED) {
      Scenario scenario =
          Scenario.on(new Topology.Scattered(100, 170, new Topology.Reach(35, 50)))
              .radio(radio)
              .duty(DutyCycle.ofPercent(radio.equals(RadioProfile.NS2_SMAC) ? 20 : 2))
              .batteryJoules(27_000)
              .linkLoss(0.1)
              .duration(Duration.ofDays(1))
              .traffic(Flow.periodic(Selection.ALL, Duration.ofMinutes(5)))
              .build();
      long wall = System.nanoTime();
      long cpu = threads.getCurrentThreadCpuTime();
      Results results = new Run(scenario, 1).finish();
      System.out.printf(
          "%-9s %5.1f s (%.1f s of CPU); %d of %d readings delivered, %d control frames%n",
          radio.name(),
          (System.nanoTime() - wall) / 1e9,
          (threads.getCurrentThreadCpuTime() - cpu) / 1e9,
          results.delivered(),
          results.readings(),
          results.controlFrames());
    }
  }
}
