package io.dormouse.radio.xbee;

import static io.dormouse.radio.xbee.FrameField.ADDR16;
import static io.dormouse.radio.xbee.FrameField.ADDR64;
import static io.dormouse.radio.xbee.FrameField.CLUSTER;
import static io.dormouse.radio.xbee.FrameField.COMMAND;
import static io.dormouse.radio.xbee.FrameField.DISCOVERY;
import static io.dormouse.radio.xbee.FrameField.DST_ENDPOINT;
import static io.dormouse.radio.xbee.FrameField.FRAME_ID;
import static io.dormouse.radio.xbee.FrameField.OPTIONS;
import static io.dormouse.radio.xbee.FrameField.PROFILE;
import static io.dormouse.radio.xbee.FrameField.RADIUS;
import static io.dormouse.radio.xbee.FrameField.RETRIES;
import static io.dormouse.radio.xbee.FrameField.RSSI;
import static io.dormouse.radio.xbee.FrameField.SRC_ENDPOINT;
import static io.dormouse.radio.xbee.FrameField.STATUS;

import java.util.Arrays;
import java.util.List;

/** The API frames of S1, S2C and XBee3: a type code, fixed fields, and then any data. */
@SuppressWarnings("ImmutableEnumChecker") // The layout is built once and never changed.
public enum FrameType {
  SEND_64(0x00, FRAME_ID, ADDR64, OPTIONS),
  SEND_16(0x01, FRAME_ID, ADDR16, OPTIONS),
  AT(0x08, FRAME_ID, COMMAND),
  AT_QUEUED(0x09, FRAME_ID, COMMAND),
  SEND(0x10, FRAME_ID, ADDR64, ADDR16, RADIUS, OPTIONS),
  REMOTE_AT(0x17, FRAME_ID, ADDR64, ADDR16, OPTIONS, COMMAND),
  RECEIVE_64(0x80, ADDR64, RSSI, OPTIONS),
  RECEIVE_16(0x81, ADDR16, RSSI, OPTIONS),
  SAMPLES_64(0x82, ADDR64, RSSI, OPTIONS),
  SAMPLES_16(0x83, ADDR16, RSSI, OPTIONS),
  AT_REPLY(0x88, FRAME_ID, COMMAND, STATUS),
  SEND_STATUS(0x89, FRAME_ID, STATUS),
  MODEM_STATUS(0x8A, STATUS),
  EXTENDED_SEND_STATUS(0x8B, FRAME_ID, ADDR16, RETRIES, STATUS, DISCOVERY),
  RECEIVE(0x90, ADDR64, ADDR16, OPTIONS),
  RECEIVE_EXPLICIT(0x91, ADDR64, ADDR16, SRC_ENDPOINT, DST_ENDPOINT, CLUSTER, PROFILE, OPTIONS),
  SAMPLES(0x92, ADDR64, ADDR16, OPTIONS),
  REMOTE_AT_REPLY(0x97, FRAME_ID, ADDR64, ADDR16, COMMAND, STATUS),
  /** Any other code. */
  UNKNOWN(-1);

  private static final FrameType[] BY_CODE = byCode();

  private final int code;
  private final List<FrameField> fields;
  private final int[] offsets = new int[FrameField.values().length];
  private final int dataOffset;

  FrameType(int code, FrameField... fields) {
    this.code = code;
    this.fields = List.of(fields);
    int offset = 1;
    for (FrameField field : fields) {
      offsets[field.ordinal()] = offset;
      offset += field.bytes();
    }
    dataOffset = offset;
  }

  public List<FrameField> fields() {
    return fields;
  }

  public boolean has(FrameField field) {
    return offsets[field.ordinal()] > 0;
  }

  /** Whether its data is a payload that a node sent. */
  public boolean carriesPayload() {
    return this == RECEIVE_64 || this == RECEIVE_16 || this == RECEIVE || this == RECEIVE_EXPLICIT;
  }

  /** Whether its data is {@link IoSamples}. */
  public boolean carriesSamples() {
    return this == SAMPLES_64 || this == SAMPLES_16 || this == SAMPLES;
  }

  static FrameType of(byte code) {
    return BY_CODE[code & 0xFF];
  }

  int code() {
    return code;
  }

  int offset(FrameField field) {
    if (!has(field)) {
      throw new IllegalArgumentException(this + " has no " + field);
    }
    return offsets[field.ordinal()];
  }

  int dataOffset() {
    return dataOffset;
  }

  private static FrameType[] byCode() {
    FrameType[] types = new FrameType[256];
    Arrays.fill(types, UNKNOWN);
    Arrays.stream(values()).filter(type -> type != UNKNOWN).forEach(t -> types[t.code] = t);
    return types;
  }
}
