package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.Set;

/** What a node keeps in flash: its boot count, and the last settings that proved good. */
final class NodeStore {
  private static final int FORMAT = 1;

  /** Spares the flash under a policy that retunes every minute. */
  private static final Duration REST = Duration.ofHours(1);

  private final NodePlatform platform;
  private final Scheduler scheduler;
  private long boot;
  private VersionedSettings good = new VersionedSettings(0, NodeSettings.NONE, Set.of());
  private Duration restedAt = Duration.ZERO;
  private Scheduler.Timer write = Scheduler.Timer.NONE;

  /** Loads the state and counts a boot. */
  NodeStore(NodePlatform platform, Scheduler scheduler) {
    this.platform = platform;
    this.scheduler = scheduler;
    WireReader in = new WireReader(platform.load());
    if (in.hasMore() && in.u8() == FORMAT) {
      boot = in.number();
      good = VersionedSettings.read(in);
    }
    bootAfter(boot);
  }

  long boot() {
    return boot;
  }

  VersionedSettings good() {
    return good;
  }

  void bootAfter(long earlier) {
    boot = earlier + 1;
    save();
  }

  void keep(VersionedSettings proven) {
    good = new VersionedSettings(proven.version(), proven.settings(), Set.of());
    write.cancel();
    write =
        scheduler.schedule(
            restedAt.minus(scheduler.uptime()),
            () -> {
              restedAt = scheduler.uptime().plus(REST);
              save();
            });
  }

  void stop() {
    write.cancel();
  }

  private void save() {
    byte[] settings = good.toDocument().reader().rest();
    platform.save(new WireWriter().u8(FORMAT).number(boot).bytes(settings).toBytes());
  }
}
