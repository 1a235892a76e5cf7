package io.dormouse.config.schema;

/**
 * A section that stands for an object with checks of its own. It is built once while it is read, so
 * that a refusal is reported with the section's line.
 */
public interface Blueprint<T> {
  /** Builds the object, or throws {@link IllegalArgumentException}. */
  T build();
}
