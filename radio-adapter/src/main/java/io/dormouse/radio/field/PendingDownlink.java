package io.dormouse.radio.field;

import org.jspecify.annotations.Nullable;

/** The fields that wait for one node, and the last hop by which they are to reach it. */
final class PendingDownlink {
  final Peer peer;
  KnownNode.@Nullable Link link;
  DownlinkFields waiting = DownlinkFields.NONE;

  /** What the coordinator is sending now, to be put back if it fails. */
  DownlinkFields leaving = DownlinkFields.NONE;

  PendingDownlink(Peer peer) {
    this.peer = peer;
  }

  /** The first hop has acknowledged all that was leaving. */
  void sent() {
    ResendField resend = leaving.resend();
    if (resend != null && peer.node.requester != null) {
      peer.node.requester.sent(resend);
    }
  }
}
