package io.dormouse.config.schema;

import java.util.List;

/**
 * One declared setting or section, as a reference page or a form shows it.
 *
 * @param path such as {@code influx.url}, {@code radios[].port} or {@code groups.*.members}
 * @param byDefault empty where none is declared, as are {@code min} and {@code max}
 * @param choices all the values that are allowed, or empty
 */
public record Key(
    String path,
    Kind kind,
    String label,
    String doc,
    String allowed,
    String byDefault,
    String min,
    String max,
    Presence presence,
    List<String> choices) {

  /** What it means to leave a key out. */
  public enum Presence {
    /** A mistake, wherever its section is written. */
    REQUIRED,
    /** The default, or an empty list, map or section. */
    DEFAULTED,
    /** No value; for a section, that it is off. */
    OPTIONAL
  }

  /** The sort of input that a key takes. */
  public enum Kind {
    TEXT,
    SECRET,
    FLAG,
    WHOLE_NUMBER,
    /** A list of single values. */
    LIST,
    SECTION,
    /** A map, or a list of sections. */
    NESTED
  }
}
