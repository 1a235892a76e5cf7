package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.NodeId;
import java.util.Optional;

/**
 * What a module's own firmware sends to its coordinator. Each has a frame type, but with AO=1 comes
 * as an explicit frame whose cluster is that type's code.
 */
public enum Indicator {
  SAMPLES(0x92),
  /** From one of Digi's 1-Wire sensor adapters. */
  SENSOR_READ(0x94),
  /** A node has joined or powered up, or its button was pressed. */
  IDENTIFICATION(0x95);

  private static final Indicator[] ALL = values();
  private static final long DIGI_PROFILE = 0xC105;

  private final int code;

  Indicator(int code) {
    this.code = code;
  }

  /** Empty for a payload, for samples in the older format, and for all other frames. */
  public static Optional<Indicator> in(XBeeFrame frame) {
    boolean explicit =
        frame.type() == FrameType.RECEIVE_EXPLICIT && frame.get(FrameField.PROFILE) == DIGI_PROFILE;
    long code = explicit ? frame.get(FrameField.CLUSTER) : frame.typeCode();
    for (Indicator indicator : ALL) {
      if (indicator.code == code && frame.body().length >= FrameType.SAMPLES.dataOffset()) {
        return Optional.of(indicator);
      }
    }
    return Optional.empty();
  }

  /** The sender and data of an indicator in either form, as a frame of samples holds them. */
  public static XBeeFrame content(XBeeFrame frame) {
    if (frame.type() == FrameType.RECEIVE_EXPLICIT) {
      return XBeeFrame.of(FrameType.SAMPLES, frame.data()).withNode(frame.node());
    }
    return frame.type() == FrameType.SAMPLES ? frame : withCode(frame, SAMPLES.code);
  }

  /** The frame in which a module with AO=0 hands this to its host. */
  public XBeeFrame from(NodeId sender, byte[] data) {
    return withCode(XBeeFrame.of(FrameType.SAMPLES, data).withNode(sender), code);
  }

  private static XBeeFrame withCode(XBeeFrame frame, int code) {
    byte[] body = frame.body().clone();
    body[0] = (byte) code;
    return new XBeeFrame(body);
  }
}
