package io.dormouse.config.settings;

import io.dormouse.config.schema.Schema;
import io.dormouse.config.schema.Setting;

/** The section {@code stock-nodes.mesh}. */
public record MeshSettings(
    @Setting(
            doc = "Whether policies may change the network's sleep cycle. An operator always may.",
            byDefault = "false")
        boolean tuneCycle) {

  static final MeshSettings DEFAULT = Schema.of(MeshSettings.class).parse("{}");
}
