package io.dormouse.radio.field;

import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** One radio's exchange with one node: what waits to be sent to it, and when to ask it again. */
final class Peer {
  final KnownNode node;
  final SecretKeySpec key;
  final PendingDownlink pending = new PendingDownlink(this);

  /**
   * Answers a frame with a spent number by the way that it came. That may be a node whose flash was
   * erased, or a replay, which must not steer or hold up anything else.
   */
  final PendingDownlink recovery = new PendingDownlink(this);

  Duration recoveryAllowedAt = Duration.ZERO;
  Scheduler.@Nullable Timer asking;

  Peer(KnownNode node, SecretKeySpec key) {
    this.node = node;
    this.key = key;
    pending.link = node.link;
  }

  void stopAsking() {
    if (asking != null) {
      asking.cancel();
      asking = null;
    }
  }
}
