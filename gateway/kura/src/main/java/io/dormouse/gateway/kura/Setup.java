package io.dormouse.gateway.kura;

import io.dormouse.config.settings.Settings;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a valid form asks for.
 *
 * @param cloudPublisher a service filter that picks one of Kura's publishers, or null for none
 * @param namesDataDir whether the data folder is the operator's choice, and so must not be changed
 */
record Setup(
    Settings settings, @Nullable String cloudPublisher, boolean watchdog, boolean namesDataDir) {
  /** Whether a running gateway can take {@code next}: its journal and extra sinks are for life. */
  boolean canChangeLiveTo(Setup next) {
    return settings.dataDir().equals(next.settings.dataDir())
        && namesDataDir == next.namesDataDir
        && Objects.equals(cloudPublisher, next.cloudPublisher)
        && (cloudPublisher == null || settings.gateway().id().equals(next.settings.gateway().id()));
  }
}
