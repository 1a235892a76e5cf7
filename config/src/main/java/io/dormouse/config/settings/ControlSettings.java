package io.dormouse.config.settings;

import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The section {@code control}. */
public record ControlSettings(
    @Setting(
            doc = "The scheme that tunes the nodes.",
            byDefault = "auto",
            choices = {
              "fixed", "ds-mac", "ddc", "uddc", "esmac", "cwq", "event", "ih-mac", "ep-mac", "auto",
              "custom"
            })
        String policy,
    @Setting(
            doc =
                "Whether the policy only proposes, or also sends. Without it, real radios observe"
                    + " and simulated ones apply. An operator's own command is sent in either mode.")
        @Nullable Mode mode,
    @Setting(
            doc = "How often the policy and the alerts look at the fleet.",
            byDefault = "5s",
            min = "100ms",
            max = "1min")
        Duration interval,
    @Setting(
            doc = "The share of the channel's time that commands and their answers may take.",
            unit = Unit.PERCENT,
            byDefault = "5%",
            min = "0.01%",
            max = "100%")
        double airtime,
    @Setting(
            doc = "How many commands may be under way at once on one radio.",
            byDefault = "16",
            min = "1",
            max = "1000")
        int commandsInFlight,
    @Setting(
            doc = "The least wait for a node's answer. It doubles with each repeat.",
            byDefault = "20s",
            min = "100ms",
            max = "1h")
        Duration retry,
    @Setting(
            doc = "How long policies leave alone a value that an operator has set but not pinned.",
            byDefault = "1h",
            min = "0s",
            max = "365d")
        Duration operatorHold) {

  /** Whether a policy's proposals reach the nodes. */
  public enum Mode {
    OBSERVE,
    APPLY;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  ControlSettings withMode(Mode other) {
    return new ControlSettings(
        policy, other, interval, airtime, commandsInFlight, retry, operatorHold);
  }
}
