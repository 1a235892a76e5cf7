package io.dormouse.gateway.cli.compare;

/** What is measured in a run, with its name in JSON and CSV and its heading for people. */
enum Metric {
  DELIVERY("delivery", "delivery %"),
  THROUGHPUT("throughput_pps", "packets/s"),
  LATENCY_MEAN("latency_mean_s", "mean latency s"),
  LATENCY_P95("latency_p95_s", "p95 latency s"),
  LATENCY_CRITICAL("latency_critical_s", "critical latency s"),
  POWER("power_mean_mw", "power mW"),
  LIFETIME("lifetime_days", "lifetime days"),
  SCHEDULES("schedules", "schedules"),
  UNIFICATION("unification_s", "unification s"),
  CONTROL_FRAMES("control_frames", "control frames"),
  CONTROL_SHARE("control_energy_share", "control energy %"),
  FLOOR("lifetime_floor_days", "days at the floor"),
  DUTY("initial_duty_percent", "initial duty %");

  private final String key;
  private final String heading;

  Metric(String key, String heading) {
    this.key = key;
    this.heading = heading;
  }

  String key() {
    return key;
  }

  String heading() {
    return heading;
  }

  /** A value in the unit of the heading. */
  double shown(double value) {
    return this == DELIVERY || this == CONTROL_SHARE ? value * 100 : value;
  }

  String format(double value) {
    // 99.96 % must not read as 100.
    return this == DELIVERY ? Estimate.rounded(shown(value), 4) : Estimate.digits(shown(value));
  }

  String format(Estimate estimate) {
    return format(estimate.mean())
        + (Double.isNaN(estimate.margin())
            ? ""
            : " ± " + Estimate.rounded(shown(estimate.margin()), 2));
  }
}
