package io.dormouse.radio.field;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Range;
import io.dormouse.radio.time.Backoff;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A node's settings. New ones are on probation until the gateway answers under them, which shows
 * that frames still pass both ways; without an answer, the last good ones return.
 */
final class SettingsKeeper {
  private static final int PROBATION_TRIES = 6;
  private static final Range<Duration> FIRST_WAIT =
      new Range<>(Duration.ofSeconds(10), Duration.ofHours(1));

  private final Capabilities capabilities;
  private final NodeSettings defaults;
  private final NodePlatform platform;
  private final Scheduler scheduler;
  private final NodeStore store;
  private final Listener listener;
  private VersionedSettings inForce;
  private Document document;
  private boolean onProbation;
  private Scheduler.Timer probation = Scheduler.Timer.NONE;

  SettingsKeeper(
      Capabilities capabilities,
      NodeSettings defaults,
      NodePlatform platform,
      Scheduler scheduler,
      NodeStore store,
      Listener listener) {
    this.capabilities = capabilities;
    this.defaults = defaults;
    this.platform = platform;
    this.scheduler = scheduler;
    this.store = store;
    this.listener = listener;
    inForce = lastGood();
    document = inForce.toDocument();
  }

  VersionedSettings inForce() {
    return inForce;
  }

  Document document() {
    return document;
  }

  boolean onProbation() {
    return onProbation;
  }

  /** The time between two listen windows; zero if the node does not describe its radio. */
  Duration wakePeriod() {
    RadioTraits radio = capabilities.radio();
    int ppm = inForce.settings().get(Knob.DUTY).orElse(DutyCycle.ALWAYS_ON).ppm();
    return radio == null ? Duration.ZERO : Duration.ofMillis(radio.listenWindow().toNanos() / ppm);
  }

  /** Takes what it can of a command that spent {@code transit} on its way. */
  void command(VersionedSettings command, Duration transit) {
    Set<Knob<?>> refused = new HashSet<>(command.refused());
    NodeSettings changes = command.settings().differingFrom(inForce.settings());
    changes.knobs().stream().filter(knob -> !takes(knob, command.settings())).forEach(refused::add);
    NodeSettings taken = changes.only(knob -> !refused.contains(knob));
    boolean newVersion = command.version() != inForce.version();
    adopt(new VersionedSettings(command.version(), inForce.settings().with(taken), refused));
    if (!taken.isEmpty()) {
      onProbation = true;
      awaitAnswer(patience(transit), 1);
    } else if (newVersion && !onProbation) {
      store.keep(inForce);
    }
    listener.onSettingsDue();
  }

  /** The gateway has heard the settings with this digest. */
  void keep(int digest) {
    if (onProbation && digest == document.digest()) {
      onProbation = false;
      probation.cancel();
      store.keep(inForce);
    }
  }

  void stop() {
    probation.cancel();
  }

  /** Twice the round trip at first, then longer: a slow answer is often due to congestion. */
  private Backoff patience(Duration transit) {
    NodePlatform.Uplink uplink = platform.uplink();
    Duration oneWay = wakePeriod().multipliedBy(uplink == null ? 1 : uplink.hops());
    Duration first = FIRST_WAIT.clamp(Durations.max(oneWay, transit).multipliedBy(4));
    return new Backoff(first, first.multipliedBy(8));
  }

  private void awaitAnswer(Backoff patience, int attempt) {
    probation.cancel();
    probation =
        scheduler.schedule(
            patience.after(attempt),
            () -> {
              if (attempt < PROBATION_TRIES) {
                awaitAnswer(patience, attempt + 1);
              } else {
                onProbation = false;
                adopt(lastGood());
              }
              listener.onSettingsDue();
            });
  }

  private void adopt(VersionedSettings next) {
    VersionedSettings before = inForce;
    inForce = next;
    document = next.toDocument();
    boolean differs = !next.settings().equals(before.settings());
    if (differs) {
      platform.apply(next.settings());
    }
    if (differs || next.version() != before.version()) {
      listener.onRetuned();
    }
  }

  private VersionedSettings lastGood() {
    return new VersionedSettings(
        store.good().version(), defaults.with(store.good().settings()), Set.of());
  }

  private boolean takes(Knob<?> knob, NodeSettings wanted) {
    return capabilities.supports(knob) && inRange(knob, wanted) && platform.accepts(knob, wanted);
  }

  private boolean inRange(Knob<?> knob, NodeSettings wanted) {
    Object value = wanted.get(knob).orElseThrow();
    List<Integer> powers = capabilities.txPowersDbm();
    if (value instanceof DutyCycle duty) {
      return capabilities.duty().contains(duty);
    }
    if (knob.equals(Knob.DATA_WINDOW) || knob.equals(Knob.SYNC_WINDOW)) {
      return capabilities.contentionWindow().contains((Integer) value);
    }
    return !knob.equals(Knob.TX_POWER_DBM)
        || powers.isEmpty()
        || new Range<>(powers.get(0), powers.get(powers.size() - 1)).contains((Integer) value);
  }

  /** What the rest of the node must do when its settings move. */
  interface Listener {
    void onRetuned();

    void onSettingsDue();
  }
}
