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
import static org.assertj.core.api.Assertions.assertThat;

import com.digi.xbee.api.exceptions.XBeeException;
import com.digi.xbee.api.io.IOSample;
import com.digi.xbee.api.io.IOValue;
import com.digi.xbee.api.models.ATCommandStatus;
import com.digi.xbee.api.models.ModemStatusEvent;
import com.digi.xbee.api.models.OperatingMode;
import com.digi.xbee.api.models.XBee16BitAddress;
import com.digi.xbee.api.models.XBee64BitAddress;
import com.digi.xbee.api.models.XBeeDiscoveryStatus;
import com.digi.xbee.api.models.XBeeTransmitStatus;
import com.digi.xbee.api.packet.XBeePacket;
import com.digi.xbee.api.packet.common.ATCommandPacket;
import com.digi.xbee.api.packet.common.ATCommandQueuePacket;
import com.digi.xbee.api.packet.common.ATCommandResponsePacket;
import com.digi.xbee.api.packet.common.ExplicitRxIndicatorPacket;
import com.digi.xbee.api.packet.common.IODataSampleRxIndicatorPacket;
import com.digi.xbee.api.packet.common.ModemStatusPacket;
import com.digi.xbee.api.packet.common.ReceivePacket;
import com.digi.xbee.api.packet.common.RemoteATCommandPacket;
import com.digi.xbee.api.packet.common.RemoteATCommandResponsePacket;
import com.digi.xbee.api.packet.common.TransmitPacket;
import com.digi.xbee.api.packet.common.TransmitStatusPacket;
import com.digi.xbee.api.packet.raw.RX16IOPacket;
import com.digi.xbee.api.packet.raw.RX16Packet;
import com.digi.xbee.api.packet.raw.RX64IOPacket;
import com.digi.xbee.api.packet.raw.RX64Packet;
import com.digi.xbee.api.packet.raw.TX16Packet;
import com.digi.xbee.api.packet.raw.TX64Packet;
import com.digi.xbee.api.packet.raw.TXStatusPacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Builds each frame from the same values here and in Digi's library, and has each read the other's.
 */
class DigiOracleTest {
  private static final int CASES = 200;

  private final Random random = new Random(1);
  private final Map<FrameField, Long> values = new EnumMap<>(FrameField.class);

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "UNKNOWN")
  void agreesInBothDirections(FrameType type) throws XBeeException {
    for (int i = 0; i < CASES; i++) {
      byte[] data = data(type);
      XBeeFrame ours = XBeeFrame.of(type, data);
      for (FrameField field : type.fields()) {
        values.put(field, value(field));
        ours = ours.with(field, values.get(field));
      }
      XBeePacket theirs = digi(type, data);

      check(ours, theirs, theirs.generateByteArray(), ApiMode.PLAIN, OperatingMode.API);
      check(
          ours,
          theirs,
          theirs.generateByteArrayEscaped(),
          ApiMode.ESCAPED,
          OperatingMode.API_ESCAPE);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"SAMPLES_16", "SAMPLES"})
  void agreesOnSampleValues(FrameType type) {
    for (int i = 0; i < CASES; i++) {
      byte[] data = data(type);
      IOSample theirs = new IOSample(data);
      Map<String, Integer> expected = new HashMap<>();
      theirs
          .getAnalogValues()
          .forEach((line, count) -> expected.put("adc" + line.getIndex(), count));
      theirs
          .getDigitalValues()
          .forEach(
              (line, level) ->
                  expected.put("dio" + line.getIndex(), level == IOValue.HIGH ? 1 : 0));

      byte[] line = ApiMode.PLAIN.encode(XBeeFrame.of(type, data));

      assertThat(XBeeDump.describe(line, ApiMode.PLAIN).get(0))
          .containsEntry("samples", List.of(expected));
    }
  }

  private void check(
      XBeeFrame ours, XBeePacket theirs, byte[] theirLine, ApiMode mode, OperatingMode theirMode)
      throws XBeeException {
    XBeeFrame read = Decoded.from(theirLine, mode, random).frames.get(0);
    assertThat(read).isEqualTo(ours);
    read.type().fields().forEach(field -> assertThat(read.get(field)).isEqualTo(values.get(field)));

    XBeePacket readByThem = XBeePacket.parsePacket(mode.encode(ours), theirMode);
    assertThat(readByThem).hasSameClassAs(theirs);
    assertThat(readByThem.getPacketData()).isEqualTo(theirs.getPacketData());
  }

  private long value(FrameField field) {
    return switch (field) {
      case COMMAND -> ('A' + random.nextInt(26)) << 8 | ('A' + random.nextInt(26));
      // The library knows only the documented codes, and signals down to -100 dBm.
      case STATUS, DISCOVERY -> random.nextInt(4);
      case RSSI -> random.nextInt(101);
      case CLUSTER -> 0x100 + random.nextInt(0xFF00);
      default -> XBeeFrame.number(Decoded.awkwardBytes(random, field.bytes()), 0, field.bytes());
    };
  }

  private byte[] data(FrameType type) {
    if (!type.carriesSamples()) {
      boolean hasData = type.has(OPTIONS) || type.has(COMMAND);
      return Decoded.awkwardBytes(random, hasData ? 1 + random.nextInt(95) : 0);
    }
    int digital = random.nextBoolean() ? random.nextInt(1 << 9) : 0;
    int analog = 1 + random.nextInt(15);
    ByteBuffer data = ByteBuffer.allocate(20).put((byte) 1);
    if (type == FrameType.SAMPLES) {
      data.putShort((short) digital).put((byte) analog);
    } else {
      data.putShort((short) (analog << 9 | digital));
    }
    for (int words = Integer.bitCount(analog) + Integer.signum(digital); words > 0; words--) {
      data.putShort((short) random.nextInt(1 << 10));
    }
    return Arrays.copyOf(data.array(), data.position());
  }

  private XBeePacket digi(FrameType type, byte[] data) {
    int id = of(FRAME_ID);
    int options = of(OPTIONS);
    XBee64BitAddress a64 = new XBee64BitAddress("%016x".formatted(values.getOrDefault(ADDR64, 0L)));
    XBee16BitAddress a16 = new XBee16BitAddress("%04x".formatted(of(ADDR16)));
    String command = Character.toString(of(COMMAND) >> 8) + (char) (of(COMMAND) & 0xFF);
    ATCommandStatus status = ATCommandStatus.get(of(STATUS));
    XBeeTransmitStatus delivery = XBeeTransmitStatus.get(of(STATUS));
    return switch (type) {
      case SEND_64 -> new TX64Packet(id, a64, options, data);
      case SEND_16 -> new TX16Packet(id, a16, options, data);
      case AT -> new ATCommandPacket(id, command, data);
      case AT_QUEUED -> new ATCommandQueuePacket(id, command, data);
      case SEND -> new TransmitPacket(id, a64, a16, of(RADIUS), options, data);
      case REMOTE_AT -> new RemoteATCommandPacket(id, a64, a16, options, command, data);
      case RECEIVE_64 -> new RX64Packet(a64, of(RSSI), options, data);
      case RECEIVE_16 -> new RX16Packet(a16, of(RSSI), options, data);
      case SAMPLES_64 -> new RX64IOPacket(a64, of(RSSI), options, data);
      case SAMPLES_16 -> new RX16IOPacket(a16, of(RSSI), options, data);
      case AT_REPLY -> new ATCommandResponsePacket(id, status, command, data);
      case SEND_STATUS -> new TXStatusPacket(id, delivery);
      case MODEM_STATUS -> new ModemStatusPacket(ModemStatusEvent.get(of(STATUS)));
      case EXTENDED_SEND_STATUS ->
          new TransmitStatusPacket(
              id, a16, of(RETRIES), delivery, XBeeDiscoveryStatus.get(of(DISCOVERY)));
      case RECEIVE -> new ReceivePacket(a64, a16, options, data);
      case RECEIVE_EXPLICIT ->
          new ExplicitRxIndicatorPacket(
              a64,
              a16,
              of(SRC_ENDPOINT),
              of(DST_ENDPOINT),
              of(CLUSTER),
              of(PROFILE),
              options,
              data);
      case SAMPLES -> new IODataSampleRxIndicatorPacket(a64, a16, options, data);
      case REMOTE_AT_REPLY ->
          new RemoteATCommandResponsePacket(id, a64, a16, command, status, data);
      case UNKNOWN -> throw new IllegalArgumentException();
    };
  }

  private int of(FrameField field) {
    return values.getOrDefault(field, 0L).intValue();
  }
}
