package io.dormouse.gateway.internal.running;

import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.internal.tuning.Tuning;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.loop.Control;
import io.dormouse.gateway.loop.Counters;
import io.dormouse.gateway.loop.NodeViews;
import io.dormouse.gateway.loop.Pins;
import io.dormouse.gateway.loop.Roster;
import io.dormouse.gateway.loop.Snapshots;
import io.dormouse.gateway.loop.Station;
import io.dormouse.gateway.loop.Steering;
import io.dormouse.gateway.watch.AlertDesk;
import io.dormouse.gateway.watch.BatteryWatch;
import io.dormouse.radio.time.Scheduler;
import java.util.List;
import java.util.function.Supplier;

/**
 * The loop's parts, from which a constructor hands out what each class above the loop uses. No
 * class keeps this.
 */
public record LoopParts(
    Scheduler scheduler,
    WallClock clock,
    Recorder recorder,
    Supplier<Settings> settings,
    Supplier<List<Station>> stations,
    Roster roster,
    Pins pins,
    Control control,
    Snapshots snapshots,
    Steering steering,
    Tuning tuning,
    NodeViews views,
    BatteryWatch batteries,
    AlertDesk alerts,
    Audit audit,
    Counters counters) {}
