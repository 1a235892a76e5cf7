package io.dormouse.config.settings;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.config.schema.Setting;
import org.jspecify.annotations.Nullable;

/** The section {@code rules}. */
public record RulesSection(
    @Setting(doc = "The duty cycle that the rules start from. Without it, each node's own.")
        @Nullable DutyCycle baseDuty) {}
