package io.dormouse.radio.xbee;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.dormouse.analytics.model.NodeId;
import java.util.Optional;

/**
 * A node's word that it has joined or powered up, or that its button was pressed.
 *
 * @param identifier its NI; empty if it has none, or the frame does not tell
 */
public record Announcement(NodeId node, String identifier) {
  /** The identifier follows the node's two addresses. */
  private static final int IDENTIFIER_AT = 10;

  private static final long ZDO_DEVICE_ANNOUNCE = 0x0013;
  private static final long SERIAL_DATA = 0x0011;

  /** Reads the {@link Indicator#content} of an identification. */
  static Announcement of(XBeeFrame frame) {
    byte[] data = frame.data();
    if (data.length <= IDENTIFIER_AT) {
      return new Announcement(frame.node(), "");
    }
    String rest = new String(data, IDENTIFIER_AT, data.length - IDENTIFIER_AT, US_ASCII);
    long address = XBeeFrame.number(data, 2, Long.BYTES);
    return new Announcement(
        address > 0 ? NodeId.ofExtended(address) : frame.node(),
        rest.replaceFirst("(?s)\\p{Cntrl}.*", "").strip());
  }

  /** Empty for all that a Zigbee stack says but that its node has joined. */
  static Optional<Announcement> inNetworkManagement(XBeeFrame frame) {
    return frame.get(FrameField.CLUSTER) == ZDO_DEVICE_ANNOUNCE
        ? Optional.of(new Announcement(frame.node(), ""))
        : Optional.empty();
  }

  /** Whether it is from a node's Zigbee stack, and so neither from a sensor nor from a sketch. */
  static boolean isNetworkManagement(XBeeFrame frame) {
    return frame.type() == FrameType.RECEIVE_EXPLICIT
        && frame.get(FrameField.PROFILE) == 0
        && frame.get(FrameField.DST_ENDPOINT) == 0
        && frame.get(FrameField.CLUSTER) != SERIAL_DATA;
  }
}
