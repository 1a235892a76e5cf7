package io.dormouse.radio.capture;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.mac.MacFrame;
import io.dormouse.radio.mac.MacFrameSink;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.FrameDecoder;
import io.dormouse.radio.xbee.FrameField;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.Indicator;
import io.dormouse.radio.xbee.XBeeFrame;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Turns one radio's API frames into MAC frames. An XBee keeps the real headers to itself, so these
 * are made up from what it tells: the node's address, and its own PAN and channel.
 *
 * <p>Samples and remote AT commands have no published form on the air. Their payload here is {@link
 * #MARK}, a letter for their kind, and their data.
 */
final class XBeeSniffer {
  /** Its first byte keeps Wireshark from guessing at 6LoWPAN, ZigBee or LwMesh. */
  private static final String MARK = "?XBee";

  private static final String LEGACY_SAMPLES = MARK + "s";
  private static final String COMMAND = MARK + "c";
  private static final String REPLY = MARK + "r";

  private static final int BROADCAST_OPTION = 0x02;
  private static final Duration QUIET = Duration.ofMillis(50);

  private final Scheduler scheduler;
  private final MacFrameSink listener;
  private final FrameDecoder incoming = new FrameDecoder(null, new Frames());
  private final FrameDecoder outgoing = new FrameDecoder(null, new Frames());
  private Scheduler.Timer quiet = Scheduler.Timer.NONE;
  private int panId = MacFrame.BROADCAST;
  private @Nullable Integer channel;
  private int sequence;

  XBeeSniffer(Scheduler scheduler, MacFrameSink listener) {
    this.scheduler = scheduler;
    this.listener = listener;
  }

  /** The API frame in which an XBee would hand this payload to its host. */
  static XBeeFrame received(NodeId source, @Nullable Integer rssiDbm, byte[] payload) {
    byte[] data =
        isMarked(payload, MARK) && payload.length > MARK.length()
            ? Arrays.copyOfRange(payload, MARK.length() + 1, payload.length)
            : payload;
    for (Indicator indicator : Indicator.values()) {
      if (isMarked(payload, mark(indicator))) {
        return indicator.from(source, data);
      }
    }
    boolean legacySamples = isMarked(payload, LEGACY_SAMPLES);
    FrameType type;
    if (legacySamples) {
      type = source.extended() ? FrameType.SAMPLES_64 : FrameType.SAMPLES_16;
    } else if (rssiDbm == null) {
      type = FrameType.RECEIVE;
    } else {
      type = source.extended() ? FrameType.RECEIVE_64 : FrameType.RECEIVE_16;
    }
    XBeeFrame frame = XBeeFrame.of(type, legacySamples ? data : payload).withNode(source);
    return rssiDbm != null && type.has(FrameField.RSSI)
        ? frame.with(FrameField.RSSI, Math.max(0, Math.min(0xFF, -rssiDbm)))
        : frame;
  }

  static boolean isCommandReply(byte[] payload) {
    return isMarked(payload, REPLY);
  }

  void fromRadio(byte[] bytes) {
    quiet.cancel();
    incoming.accept(bytes);
    if (incoming.isWaiting()) {
      quiet = scheduler.schedule(QUIET, incoming::onQuiet);
    }
  }

  /** The host writes whole frames. */
  void toRadio(byte[] bytes) {
    outgoing.accept(bytes);
    outgoing.finish();
  }

  private static String mark(Indicator indicator) {
    return switch (indicator) {
      case SAMPLES -> MARK + "S";
      case SENSOR_READ -> MARK + "w";
      case IDENTIFICATION -> MARK + "i";
    };
  }

  private void onFrame(XBeeFrame frame) {
    Optional<Indicator> indicator = Indicator.in(frame);
    if (indicator.isPresent()) {
      heard(Indicator.content(frame), mark(indicator.get()));
      return;
    }
    switch (frame.type()) {
      case SEND, SEND_16, SEND_64 -> sent(frame, "");
      case REMOTE_AT -> sent(frame, COMMAND + frame.command());
      case RECEIVE, RECEIVE_16, RECEIVE_64, RECEIVE_EXPLICIT -> heard(frame, "");
      case SAMPLES_16, SAMPLES_64 -> heard(frame, LEGACY_SAMPLES);
      case REMOTE_AT_REPLY -> onRemoteReply(frame);
      case AT_REPLY -> onLocalReply(frame);
      default -> {}
    }
  }

  private void onRemoteReply(XBeeFrame reply) {
    // Higher statuses are the local module's word that nothing came back.
    long status = reply.get(FrameField.STATUS);
    if (status <= 3) {
      heard(reply, REPLY + reply.command() + (char) status);
    }
  }

  private void onLocalReply(XBeeFrame reply) {
    byte[] value = reply.data();
    if (value.length > 0 && reply.command().equals("ID")) {
      panId = new BigInteger(1, value).intValue();
    } else if (value.length > 0 && reply.command().equals("CH")) {
      channel = value[value.length - 1] & 0xFF;
    }
  }

  private void sent(XBeeFrame frame, String prefix) {
    emit(frame, frame.node(), NodeId.COORDINATOR, prefix);
  }

  private void heard(XBeeFrame frame, String prefix) {
    boolean broadcast =
        frame.type().has(FrameField.OPTIONS)
            && (frame.get(FrameField.OPTIONS) & BROADCAST_OPTION) != 0;
    NodeId destination = broadcast ? NodeId.ofShort(MacFrame.BROADCAST) : NodeId.COORDINATOR;
    emit(frame, destination, frame.node(), prefix);
  }

  private void emit(XBeeFrame frame, NodeId destination, NodeId source, String prefix) {
    ByteArrayOutputStream payload = new ByteArrayOutputStream();
    payload.writeBytes(prefix.getBytes(US_ASCII));
    payload.writeBytes(frame.data());
    MacFrame mac = MacFrame.data(sequence++, panId, destination, source, payload.toByteArray());
    listener.onFrame(mac.encode(), frame.rssiDbm(), channel);
  }

  private static boolean isMarked(byte[] payload, String mark) {
    return payload.length >= mark.length()
        && new String(payload, 0, mark.length(), US_ASCII).equals(mark);
  }

  private final class Frames implements FrameDecoder.Listener {
    @Override
    public void onFrame(XBeeFrame frame) {
      XBeeSniffer.this.onFrame(frame);
    }

    @Override
    public void onDamaged(String cause) {}
  }
}
