package io.dormouse.radio;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import java.util.Set;

/**
 * What the nodes say, in any dialect. Every event but a rejection is authentic and not a repeat.
 */
public interface FieldListener {
  /** A dialect asks this before it keeps any state for a node, and drops the frame on a no. */
  boolean admits(NodeId node, Capabilities.Kind kind);

  /** A node has booted or been discovered. {@link #onSettings} follows. */
  void onHello(NodeId node, Capabilities capabilities);

  void onReport(NodeId node, Report report);

  void onReading(NodeId node, Reading reading);

  /**
   * The node's own word on its settings: after a hello, a command, a fall-back or a reset.
   *
   * @param version of the command that these settings come from; 0 for none
   * @param refused the knobs of that command which the node would not take
   */
  void onSettings(NodeId node, int version, NodeSettings inForce, Set<Knob<?>> refused);

  /** A frame was dropped and changed nothing. */
  void onRejected(Rejection kind, String detail);

  /** Why a frame was dropped. */
  enum Rejection {
    /** Noise or a bad checksum on the serial line. */
    DAMAGED,
    MALFORMED,
    FORGED,
    REPLAYED,
    NOT_ADMITTED
  }
}
