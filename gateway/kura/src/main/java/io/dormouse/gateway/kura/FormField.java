package io.dormouse.gateway.kura;

import io.dormouse.config.schema.Key;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One line of the form.
 *
 * @param id the key's path in the settings file, with the one radio of a form under {@code radio}
 * @param byDefault empty for none
 * @param switches the section that is off while this field is empty, or null
 */
record FormField(String id, String label, String byDefault, @Nullable String switches, Key key) {
  /** Stands for no choice, since Kura's drop-down lists cannot hold an empty value. */
  static final String UNSET = "unset";

  /** A text field for which forms that Kura has stored may still hold {@link #UNSET}. */
  private static final String ONCE_A_LIST = "stock-nodes.battery.input";

  /** Whether a value says nothing, so that the settings file may. */
  boolean isSilent(String value) {
    return value.equals(byDefault)
        || (value.equals(UNSET) && (!choices().isEmpty() || id.equals(ONCE_A_LIST)));
  }

  /** The values of a drop-down list, or none. A flag without a default needs a third state. */
  List<String> choices() {
    return key.kind() == Key.Kind.FLAG && byDefault.isEmpty()
        ? List.of("true", "false")
        : key.choices();
  }
}
