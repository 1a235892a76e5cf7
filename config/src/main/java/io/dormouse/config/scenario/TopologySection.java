package io.dormouse.config.scenario;

import io.dormouse.config.schema.Blueprint;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@code topology} of a scenario file. Its kind says which of the other keys it needs. */
record TopologySection(
    @Setting(doc = "The layout.") Kind kind,
    @Setting(doc = "For chain, star and random: how many, with the sink.", min = "2", max = "65534")
        @Nullable Integer nodes,
    @Setting(doc = "For grid.", min = "1", max = "65534") @Nullable Integer rows,
    @Setting(doc = "For grid.", min = "1", max = "65534") @Nullable Integer columns,
    @Setting(doc = "For chain and grid: between neighbours.", unit = Unit.METRES, min = "1cm")
        @Nullable Double spacing,
    @Setting(doc = "For star.", unit = Unit.METRES, min = "1cm") @Nullable Double radius,
    @Setting(doc = "For random: the side of the square.", unit = Unit.METRES, min = "1cm")
        @Nullable Double side,
    @Setting(
            doc = "For all but links: how far a frame is decoded.",
            unit = Unit.METRES,
            min = "1cm")
        @Nullable Double range,
    @Setting(
            doc = "How far a frame is sensed and disturbs others. Without it, the range.",
            unit = Unit.METRES,
            min = "1cm")
        @Nullable Double carrierSense,
    @Setting(doc = "For links: lines of sender, receiver and probability of delivery.")
        @Nullable Path file)
    implements Blueprint<Topology> {

  enum Kind {
    CHAIN("nodes", "spacing", "range"),
    STAR("nodes", "radius", "range"),
    GRID("rows", "columns", "spacing", "range"),
    RANDOM("nodes", "side", "range"),
    LINKS("file");

    private final List<String> keys;

    Kind(String... keys) {
      this.keys = List.of(keys);
    }
  }

  @Override
  public Topology build() {
    refuseOtherKindsKeys();
    return switch (kind) {
      case CHAIN -> new Topology.Chain(need(nodes, "nodes"), need(spacing, "spacing"), reach());
      case STAR -> new Topology.Star(need(nodes, "nodes"), need(radius, "radius"), reach());
      case GRID ->
          new Topology.Grid(
              need(rows, "rows"), need(columns, "columns"), need(spacing, "spacing"), reach());
      case RANDOM -> new Topology.Scattered(need(nodes, "nodes"), need(side, "side"), reach());
      case LINKS -> LinksFile.read(need(file, "file"));
    };
  }

  private Topology.Reach reach() {
    double metres = need(range, "range");
    return new Topology.Reach(metres, carrierSense == null ? metres : carrierSense);
  }

  private void refuseOtherKindsKeys() {
    Map<String, @Nullable Object> written = new LinkedHashMap<>();
    written.put("nodes", nodes);
    written.put("rows", rows);
    written.put("columns", columns);
    written.put("spacing", spacing);
    written.put("radius", radius);
    written.put("side", side);
    written.put("file", file);
    written.forEach(
        (key, value) ->
            Require.that(
                value == null || kind.keys.contains(key), key + ": this has no use; " + needs()));
  }

  private <T> T need(@Nullable T value, String key) {
    if (value == null) {
      throw new IllegalArgumentException(key + ": this is missing; " + needs());
    }
    return value;
  }

  private String needs() {
    return "the kind %s takes %s"
        .formatted(kind.name().toLowerCase(Locale.ROOT), String.join(", ", kind.keys));
  }
}
