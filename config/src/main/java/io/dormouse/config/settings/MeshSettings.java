package io.dormouse.config.settings;

import io.dormouse.config.schema.Schema;
import io.dormouse.config.schema.Setting;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The section {@code stock-nodes.mesh}. */
public record MeshSettings(
    @Setting(
            doc = "Whether policies may change the network's sleep cycle. An operator always may.",
            byDefault = "false")
        boolean tuneCycle,
    @Setting(
            doc =
                "The shortest wake time to give the network. Without it, the one that the network was found with. It is never less than a sync and a command need.",
            min = "1ms",
            max = "1h")
        @Nullable Duration shortestWake,
    @Setting(
            doc = "The shortest sleep to give the network.",
            byDefault = "1s",
            min = "10ms",
            max = "4h")
        Duration shortestSleep,
    @Setting(
            doc =
                "The longest sleep to give the network. Each correction waits for several such sleeps, and a node with a new battery for many.",
            byDefault = "15min",
            min = "10ms",
            max = "4h")
        Duration longestSleep,
    @Setting(
            doc = "Changes wait for every node to answer, except one that has been silent so long.",
            byDefault = "24h",
            min = "10min",
            max = "365d")
        Duration giveUpAfter) {

  static final MeshSettings DEFAULT = Schema.of(MeshSettings.class).parse("{}");

  public MeshSettings {
    if (shortestSleep.compareTo(longestSleep) > 0) {
      throw new IllegalArgumentException("shortest-sleep: this is longer than longest-sleep");
    }
  }
}
