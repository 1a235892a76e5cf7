package io.dormouse.radio;

import io.dormouse.analytics.model.NodeId;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The radio at the gateway: MAC payloads in and out, whatever its make. */
public interface Coordinator extends AutoCloseable {
  /** The largest payload that fits a frame on every coordinator. */
  int MAX_PAYLOAD_BYTES = 95;

  /** Brings the radio up, and keeps bringing it back until it is closed. */
  void start(Listener listener);

  /** Sends to a neighbour. The outcome is reported exactly once, whatever happens to the radio. */
  void send(NodeId neighbour, byte[] payload, Consumer<Delivery> outcome);

  /** Says whether a neighbour that polls should be told to stay awake for a frame. */
  default void setFramePending(NodeId neighbour, boolean pending) {}

  @Override
  void close();

  /** What became of a frame on its first hop. */
  enum Delivery {
    ACKNOWLEDGED,
    NO_ACK,
    CHANNEL_BUSY,
    /** The radio never said, or held the frame until it expired. */
    TIMED_OUT,
    /** The radio is down, or would not take the frame. */
    NOT_SENT
  }

  /** What a coordinator hears. */
  interface Listener {
    void onStatus(RadioStatus status);

    /** A data frame's payload. An empty one is a poll. */
    void onData(NodeId neighbour, @Nullable Integer rssiDbm, byte[] payload);

    /** Bytes that were no valid frame. */
    void onDamaged(String cause);
  }
}
