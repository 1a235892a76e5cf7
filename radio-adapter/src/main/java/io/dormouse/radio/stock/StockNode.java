package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.SleepCycle;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.analytics.model.StockTraits.Answering;
import io.dormouse.analytics.model.StockTraits.Pace;
import io.dormouse.analytics.model.StockTraits.Protocol;
import io.dormouse.analytics.model.StockTraits.Wake;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.config.settings.StockProfile;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the dialect keeps on one node. Times are the scheduler's uptime. */
final class StockNode {
  final NodeId id;
  final AtValues atValues = new AtValues();
  final PaceChangeDetector paceChange = new PaceChangeDetector();
  final PaceObserver paceObserver = new PaceObserver();
  final LatestValues channels = new LatestValues();
  StockProfile profile;

  // What the gateway has been told.
  @Nullable Capabilities capabilities;
  @Nullable NodeSettings inForce;
  List<Optional<Long>> inForceAs = List.of();
  int version;

  // Its traits.
  Protocol protocol = Protocol.IEEE_802_15_4;
  boolean sketch;
  Answering answering = Answering.UNRELIABLY;
  @Nullable Wake wake;
  @Nullable SleepCycle cycle;

  /** Whether it was last surveyed by a release that took every sleeper to wake briefly. */
  boolean takenForBrief;

  // What the next report takes from the answers, worked out once rather than for each sample.
  Duration setSpacing = Duration.ZERO;
  @Nullable Duration longestSilence;
  boolean samplesOnlyEvents;
  @Nullable Activity activity;

  /** Null for a node that the coordinator hears itself. */
  @Nullable NodeId parent;

  int hops = 1;
  List<Neighbour> neighbours = List.of();
  List<NodeId> schedules = List.of();

  // What its frames showed.
  /** As measured since the last report. */
  Battery battery = Battery.UNKNOWN;

  boolean sendsBattery;
  @Nullable Long supplyCount;
  boolean supplyInSamples;
  boolean sendsSamples;
  String identifier = "";
  long frames;
  @Nullable Integer rssiDbm;
  @Nullable WakeObserver wakeObserver;
  @Nullable PayloadDecoder payloads;

  /** Whether the battery's channel last gave what no battery has. */
  boolean batteryImplausible;

  /** The number of frames when the power last changed; only later ones tell the margin. */
  long framesAtPowerChange;

  TelemetryReporter.@Nullable Counters counters;
  @Nullable PendingCommand pending;

  // When to visit.
  Duration dueAt = Duration.ZERO;
  Duration suspectFrom = Duration.ZERO;
  Duration heardAt = Duration.ZERO;
  Scheduler.Timer nextQuestion = Scheduler.Timer.NONE;
  int failures;
  int falseAlarms;
  int unanswered;
  boolean busy;
  boolean forgotten;

  StockNode(NodeId id, StockProfile profile) {
    this.id = id;
    this.profile = profile;
  }

  void recall(Capabilities known) {
    capabilities = known;
    StockTraits traits = known.stock();
    if (traits == null) {
      takenForBrief = known.supports(Knob.DUTY) && !known.equals(KnobMapping.ASSUMED);
      return;
    }
    protocol = traits.protocol();
    sketch = traits.sketch();
    answering = traits.answering();
    wake = traits.wake();
    cycle = traits.cycle();
    paceObserver.presume(traits.pace());
  }

  /** Takes the answer to %V, unless the node's samples tell its supply more often. */
  void takeSupply(Optional<Long> answer) {
    if (!supplyInSamples) {
      supplyCount = answer.filter(count -> count > 0).orElse(null);
    }
  }

  StockTraits traits() {
    return new StockTraits(protocol, sketch, pace(), answering, wake, cycle);
  }

  /** By the settings file, or else the module's own settings, or else its frames. */
  Pace pace() {
    if (profile.speaks() != StockNodeSettings.Speaks.AUTO) {
      return profile.speaks() == StockNodeSettings.Speaks.REGULARLY ? Pace.REGULAR : Pace.EVENTS;
    }
    if (nextSampleWithin() != null) {
      return Pace.REGULAR;
    }
    return samplesOnlyEvents && !sketch ? Pace.EVENTS : paceObserver.pace();
  }

  /** IR promises nothing on a module that has no input enabled. */
  @Nullable Duration nextSampleWithin() {
    return sendsSamples ? longestSilence : null;
  }
}
