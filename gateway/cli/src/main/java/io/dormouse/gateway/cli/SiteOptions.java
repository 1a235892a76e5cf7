package io.dormouse.gateway.cli;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.config.BadInputException;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.config.schema.Unit;
import io.dormouse.config.settings.Settings;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that {@code simulate} and {@code compare} share. */
final class SiteOptions {
  @Parameters(paramLabel = "SCENARIO", description = "The scenario file.")
  private Path file;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "A settings file whose rules and limits to use.")
  private @Nullable Path config;

  @Option(
      names = "--duty",
      paramLabel = "PERCENT",
      description = "The duty cycle that nodes start with, in place of the scenario's.")
  private @Nullable String duty;

  /** The alerts of a simulated gateway would bury the results. Call this before it first logs. */
  static void logErrorsOnly() {
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.io.dormouse", "error");
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.io.dormouse.radio.sim", "info");
  }

  String name() {
    return String.valueOf(file.getFileName()).replaceFirst("(?i)\\.ya?ml$", "");
  }

  Scenario scenario() {
    Scenario scenario = Scenarios.read(file);
    if (duty == null) {
      return scenario;
    }
    try {
      double share = Unit.PERCENT.parse(duty.endsWith("%") ? duty : duty + "%");
      return scenario.withDuty(DutyCycle.ofPercent(share * 100));
    } catch (IllegalArgumentException e) {
      throw new BadInputException("--duty: expected 0.0001% to 100%, but got '" + duty + "'");
    }
  }

  Settings settings() {
    return config == null ? Settings.parse("radios: [{type: simulated}]") : Settings.read(config);
  }
}
