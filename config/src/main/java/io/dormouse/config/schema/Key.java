package io.dormouse.config.schema;

import java.util.List;

/**
 * One declared setting or section, as a reference page or a form shows it.
 *
 * @param path such as {@code influx.url}, {@code radios[].port} or {@code groups.*.members}
 * @param byDefault empty where there is no default
 * @param optional whether it may be left out without a default taking its place
 * @param choices all the values that are allowed, or empty
 */
public record Key(
    String path,
    Kind kind,
    String label,
    String doc,
    String allowed,
    String byDefault,
    boolean optional,
    List<String> choices) {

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
