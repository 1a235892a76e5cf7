package io.dormouse.radio.field;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import java.util.HashSet;
import java.util.Set;

/**
 * Settings under a version: what the gateway wants, or what a node has in force.
 *
 * @param refused the knobs that the node would not take; on reading, also those with a value that
 *     no node could take
 */
record VersionedSettings(int version, NodeSettings settings, Set<Knob<?>> refused) {
  private static final int MAX_VERSION = 0xFFFF;

  Document toDocument() {
    WireWriter out = new WireWriter().number(version).number(KnobCodec.mask(refused));
    for (KnobCodec<?> codec : KnobCodec.ALL) {
      codec.write(settings, out);
    }
    return new Document(out.toBytes());
  }

  static VersionedSettings read(WireReader in) {
    int version = in.number(0, MAX_VERSION);
    Set<Knob<?>> refused = new HashSet<>(KnobCodec.knobs(in.number()));
    NodeSettings settings = NodeSettings.NONE;
    while (in.hasMore()) {
      WireReader.Field field = in.field();
      if (field.type() < KnobCodec.ALL.size()) {
        KnobCodec<?> codec = KnobCodec.ALL.get(field.type());
        try {
          settings = settings.with(codec.read(field.value()));
        } catch (MalformedException | IllegalArgumentException e) {
          refused.add(codec.knob());
        }
      }
    }
    return new VersionedSettings(version, settings, Set.copyOf(refused));
  }
}
