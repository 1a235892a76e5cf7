package io.dormouse.radio.xbee;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded properties of the codec. {@code -Ddormouse.fuzz=N} runs N times as many cases. */
class FrameDecoderTest {
  private static final int CASES = 2000 * Integer.getInteger("dormouse.fuzz", 1);
  private static final XBeeFrame RESET = XBeeFrame.of(FrameType.MODEM_STATUS);

  private final Random random = new Random(1);

  @ParameterizedTest(name = "sent as {0}, read as {1}")
  @CsvSource({"PLAIN, PLAIN", "ESCAPED, ESCAPED", "PLAIN,", "ESCAPED,"})
  void framesSurviveAnyChunking(ApiMode sent, ApiMode read) {
    for (int i = 0; i < CASES; i++) {
      List<XBeeFrame> frames = frames(5);

      Decoded decoded =
          Decoded.from(join(frames.stream().map(sent::encode).toList()), read, random);

      assertThat(decoded.frames).isEqualTo(frames);
      assertThat(decoded.damage).isEmpty();
    }
  }

  /** An 8-bit checksum lets some damage pass for a frame, so the claim is about the others. */
  @ParameterizedTest(name = "sent as {0}, read as {1}")
  @CsvSource({"PLAIN, PLAIN", "ESCAPED, ESCAPED", "PLAIN,", "ESCAPED,"})
  void damageCostsOnlyTheDamagedFrame(ApiMode sent, ApiMode read) {
    int harmed = 0;
    for (int i = 0; i < CASES; i++) {
      List<XBeeFrame> frames = frames(4);
      List<byte[]> pieces = new ArrayList<>(frames.stream().map(sent::encode).toList());
      pieces.add(random.nextInt(frames.size()), damaged(sent.encode(Decoded.anyFrame(random))));

      List<XBeeFrame> found = Decoded.from(join(pieces), read, random).frames;

      harmed += found.stream().filter(frames::contains).toList().equals(frames) ? 0 : 1;
    }
    // Unescaped damage that both passes its checksum and ends where a frame does is beyond telling.
    assertThat(harmed).isLessThanOrEqualTo(read == ApiMode.ESCAPED ? 0 : CASES / 10_000);
  }

  @Test
  void anyGarbageIsExplainedAndLeavesTheDecoderWorking() {
    for (int i = 0; i < CASES; i++) {
      byte[] garbage = Decoded.awkwardBytes(random, random.nextInt(400));
      byte[] oddFrame = ApiMode.PLAIN.encode(Decoded.anyFrame(random));
      byte[] line = join(List.of(garbage, oddFrame, new byte[260], ApiMode.PLAIN.encode(RESET)));

      for (ApiMode mode : Arrays.asList(ApiMode.PLAIN, ApiMode.ESCAPED, null)) {
        assertThat(XBeeDump.describe(line, mode))
            .last()
            .isEqualTo(Map.of("type", "modem_status", "frame_type", "0x8a", "status", "00"));
      }
    }
  }

  @Test
  void aCutOffFrameThatPassesItsChecksumByChanceDoesNotSwallowTheNext() {
    // 81 + fe + 7e + 00 ends in fd, so the 02 of the next frame's length passes for a checksum.
    byte[] line = HexFormat.of().parseHex("7e0004" + "81fe" + "7e00028a0075");

    assertThat(Decoded.from(line, ApiMode.PLAIN, random).frames).containsExactly(RESET);
  }

  @ParameterizedTest
  @EnumSource
  void aFrameInsideAPayloadStaysPayload(ApiMode mode) {
    XBeeFrame outer = XBeeFrame.of(FrameType.RECEIVE_16, ApiMode.PLAIN.encode(RESET));

    assertThat(Decoded.from(mode.encode(outer), null, random).frames).containsExactly(outer);
  }

  @Test
  void aPauseInsideAFrameDoesNotLoseIt() {
    Decoded decoded = new Decoded();
    FrameDecoder decoder = new FrameDecoder(null, decoded);
    XBeeFrame frame = XBeeFrame.of(FrameType.RECEIVE_16, new byte[] {0x7E, 0, 0x7D, 0x13});

    for (byte b : ApiMode.ESCAPED.encode(frame)) {
      decoder.accept(new byte[] {b});
      decoder.onQuiet();
    }

    assertThat(decoded.frames).containsExactly(frame);
  }

  @Test
  void joiningALineInMidFrameCostsOnlyThatFrame() {
    XBeeFrame frame = XBeeFrame.of(FrameType.RECEIVE_64).withNode(NodeId.parse("0013a2007e002001"));
    byte[] bytes = ApiMode.PLAIN.encode(frame);

    for (int missed = 1; missed < bytes.length; missed++) {
      byte[] line = join(List.of(Arrays.copyOfRange(bytes, missed, bytes.length), bytes));

      assertThat(Decoded.from(line, null, random).frames).containsExactly(frame);
    }
  }

  @ParameterizedTest
  @CsvSource({"7e00028a0a6b, 10", "7e00028af77d5e, 247", "7e00028af87d5d, 248"})
  void readsAnEscapedChecksum(String hex, int status) {
    assertThat(Decoded.from(HexFormat.of().parseHex(hex), ApiMode.ESCAPED, random).frames)
        .containsExactly(RESET.with(FrameField.STATUS, status));
  }

  private List<XBeeFrame> frames(int count) {
    return Stream.generate(() -> Decoded.anyFrame(random)).limit(count).toList();
  }

  private byte[] damaged(byte[] frame) {
    int at = random.nextInt(frame.length);
    return switch (random.nextInt(3)) {
      case 0 -> Arrays.copyOf(frame, at);
      case 1 -> Decoded.awkwardBytes(random, at);
      default -> {
        frame[at] ^= (byte) (1 << random.nextInt(8));
        yield frame;
      }
    };
  }

  private static byte[] join(List<byte[]> pieces) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    pieces.forEach(all::writeBytes);
    return all.toByteArray();
  }
}
