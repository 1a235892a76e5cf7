package io.dormouse.radio;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.config.settings.StockProfile;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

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

  /** What the dialect has concluded about a node without hearing from it. */
  default void onInferred(NodeId node, Capabilities capabilities) {}

  /**
   * A sleeper has turned out to wake for another time than was thought, so that each of its sleep
   * periods stands for another duty cycle. Nothing has changed on the node.
   */
  default void onDutyRestated(NodeId node, UnaryOperator<DutyCycle> restated) {}

  /** A payload, or a part of one, gave no readings. The hint tells the operator what to do. */
  default void onUnreadable(NodeId node, String hint) {}

  /** Values were passed over: a failed sensor's, or those beyond a valid range or a limit. */
  default void onSkipped(NodeId node, int values) {}

  /** What the settings say that a stock node sends; empty for what they say of the whole site. */
  default Optional<StockProfile> profileOf(NodeId node) {
    return Optional.empty();
  }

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
