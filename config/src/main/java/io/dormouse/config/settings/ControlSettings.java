package io.dormouse.config.settings;

import io.dormouse.config.schema.Setting;
import org.jspecify.annotations.Nullable;

/** The section {@code control}. */
public record ControlSettings(
    @Setting(
            doc = "The scheme that tunes the nodes.",
            byDefault = "uddc",
            choices = {
              "fixed", "ds-mac", "ddc", "uddc", "esmac", "cwq", "event", "ih-mac", "ep-mac", "auto"
            })
        String policy,
    @Setting(
            doc =
                "Whether the policy only proposes, or also sends. Without it, real radios observe"
                    + " and simulated ones apply. An operator's own command is sent in either mode.")
        @Nullable Mode mode) {

  /** Whether a policy's proposals reach the nodes. */
  public enum Mode {
    OBSERVE,
    APPLY
  }

  ControlSettings withMode(Mode other) {
    return new ControlSettings(policy, other);
  }
}
