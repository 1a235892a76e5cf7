package io.dormouse.analytics.alert;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Alerts on the gateway's own radios, sinks, journal and rollouts. */
final class GatewayRules {
  /** A radio that is back within this time was only reset. */
  private static final Duration RADIO_PATIENCE = Duration.ofSeconds(5);

  /** Just after a start, sinks and the journal do not know their state yet. */
  private static final Duration SETTLING = Duration.ofSeconds(5);

  /** A full journal drops in batches, with pauses between them. */
  private static final Duration JOURNAL_PATIENCE = Duration.ofHours(1);

  private static final Concern JOURNAL = Concern.of(AlertKind.JOURNAL_DROPPING, "journal");

  private final Ledger ledger;

  /** The count goes on across restarts, so its first value is no news. */
  private long droppedBefore = Long.MAX_VALUE;

  GatewayRules(Ledger ledger) {
    this.ledger = ledger;
  }

  void judge(Vitals vitals, Duration maxSinkLag) {
    vitals
        .radiosDown()
        .forEach(
            (radio, cause) ->
                ledger.ill(
                    Concern.of(AlertKind.RADIO_DOWN, radio),
                    RADIO_PATIENCE,
                    () -> "radio " + radio + " is down: " + cause));
    vitals
        .stuckRollouts()
        .forEach(
            (id, cause) ->
                ledger.ill(
                    Concern.of(AlertKind.ROLLOUT_STUCK, id),
                    Duration.ZERO,
                    () -> "rollout " + id + " is stuck: " + cause));
    vitals.sinkLags().forEach((sink, lag) -> judgeSink(sink, lag, maxSinkLag));
    judgeJournal(vitals.journalDropped());
    judgeJournalFault(vitals.journalProblem());
    for (Concern concern : ledger.tracked()) {
      if (concern.kind() == AlertKind.RADIO_DOWN
          && !vitals.radiosDown().containsKey(concern.part())) {
        ledger.well(concern, RADIO_PATIENCE);
      } else if (isGone(concern, AlertKind.ROLLOUT_STUCK, vitals.stuckRollouts())
          || isGone(concern, AlertKind.SINK_BEHIND, vitals.sinkLags())) {
        ledger.well(concern, Duration.ZERO);
      }
    }
  }

  private static boolean isGone(Concern concern, AlertKind kind, Map<String, ?> parts) {
    return concern.kind() == kind && !parts.containsKey(concern.part());
  }

  private void judgeSink(String sink, Duration lag, Duration limit) {
    Concern concern = Concern.of(AlertKind.SINK_BEHIND, sink);
    if (lag.compareTo(limit) > 0) {
      ledger.ill(
          concern,
          Duration.ZERO,
          () -> sink + " is " + Durations.describe(lag) + " behind; the journal holds its backlog");
    } else if (lag.compareTo(limit.dividedBy(2)) <= 0) {
      ledger.well(concern, SETTLING);
    }
  }

  private void judgeJournalFault(@Nullable String problem) {
    Concern concern = Concern.of(AlertKind.JOURNAL_FAULT, JOURNAL.part());
    if (problem == null) {
      ledger.well(concern, SETTLING);
    } else if (!ledger.isFiring(JOURNAL)) {
      ledger.ill(concern, Duration.ZERO, () -> problem);
    }
  }

  private void judgeJournal(long dropped) {
    if (dropped > droppedBefore) {
      ledger.certain(
          JOURNAL,
          () -> "the journal is full, and is dropping its oldest entries before they are sent");
    } else {
      ledger.well(JOURNAL, JOURNAL_PATIENCE);
    }
    droppedBefore = dropped;
  }
}
