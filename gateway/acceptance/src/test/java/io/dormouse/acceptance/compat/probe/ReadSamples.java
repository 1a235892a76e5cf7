package io.dormouse.acceptance.compat.probe;

import io.dormouse.config.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Prints the keys that a build declares, and the values in force for each {@link Sample}. */
public final class ReadSamples {
  /** Parts a sample's title from the reason for which it was refused. */
  public static final String REFUSED = " is refused: ";

  private ReadSamples() {}

  /** Takes a file with the output of {@link ListSamples}. */
  public static void main(String[] arguments) throws IOException {
    for (Format format : Format.values()) {
      format
          .keys()
          .forEach(key -> System.out.println(format + " key " + key.path() + " is declared"));
    }
    for (String line : Files.readAllLines(Path.of(arguments[0]))) {
      read(Trees.JSON.readValue(line, Sample.class));
    }
  }

  private static void read(Sample sample) {
    String subject = sample.format() + " " + sample.title();
    try {
      for (Trees.Leaf leaf : Trees.leaves(sample.format().inForce(sample))) {
        System.out.println((subject + " gives " + leaf.path()).strip() + " " + leaf.value());
      }
    } catch (BadInputException e) {
      System.out.println(subject + REFUSED + e.getMessage().replace('\n', ' '));
    }
  }
}
