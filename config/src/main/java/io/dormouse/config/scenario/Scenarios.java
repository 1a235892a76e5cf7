package io.dormouse.config.scenario;

import io.dormouse.config.schema.Schema;
import java.nio.file.Path;

/** Reads scenario files. Mistakes come as one {@link BadInputException} that lists them all. */
public final class Scenarios {
  static final Schema<ScenarioFile> SCHEMA = Schema.of(ScenarioFile.class);

  private Scenarios() {}

  public static Scenario read(Path file) {
    return SCHEMA.read(file, System.getenv()).build();
  }

  /** Reads a scenario's text. A links file is looked for from the working directory. */
  public static Scenario parse(String yaml) {
    return SCHEMA.parse(yaml).build();
  }
}
