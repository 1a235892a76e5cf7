package io.dormouse.radio.xbee;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Collects what a decoder finds. */
final class Decoded implements FrameDecoder.Listener {
  final List<XBeeFrame> frames = new ArrayList<>();
  final List<String> damage = new ArrayList<>();

  /** Decodes bytes cut at random, after which the line goes quiet. */
  static Decoded from(byte[] line, ApiMode mode, Random random) {
    Decoded decoded = new Decoded();
    FrameDecoder decoder = new FrameDecoder(mode, decoded);
    int longest = 1 << random.nextInt(10);
    for (int at = 0; at < line.length; ) {
      int end = Math.min(line.length, at + 1 + random.nextInt(longest));
      decoder.accept(Arrays.copyOfRange(line, at, end));
      at = end;
    }
    decoder.onQuiet();
    return decoded;
  }

  /** Bytes in which those that framing treats specially are common. */
  static byte[] awkwardBytes(Random random, int length) {
    byte[] awkward = {0x7E, 0x7D, 0x11, 0x13, 0x5E, 0x33, 0x00, (byte) 0xFF};
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    for (int i = 0; i < length; i++) {
      bytes[i] = random.nextInt(4) == 0 ? awkward[random.nextInt(awkward.length)] : bytes[i];
    }
    return bytes;
  }

  static XBeeFrame anyFrame(Random random) {
    FrameType type = FrameType.values()[random.nextInt(FrameType.UNKNOWN.ordinal())];
    byte[] body = awkwardBytes(random, type.dataOffset() + random.nextInt(1 << random.nextInt(8)));
    body[0] = (byte) type.code();
    return new XBeeFrame(body);
  }

  @Override
  public void onFrame(XBeeFrame frame) {
    frames.add(frame);
  }

  @Override
  public void onDamaged(String cause) {
    damage.add(cause);
  }
}
