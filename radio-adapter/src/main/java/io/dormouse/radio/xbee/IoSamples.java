package io.dormouse.radio.xbee;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The sample sets of one frame, oldest first. Each set has a value for each channel. */
public final class IoSamples {
  /** Channels are numbered as bits: 16 digital ones, then 8 analog ones. */
  private static final int FIRST_ANALOG = 16;

  /** Every channel's name, by its number. */
  public static final List<String> CHANNELS =
      Stream.of(
              IntStream.range(0, FIRST_ANALOG).mapToObj(pin -> "dio" + pin),
              IntStream.range(0, 7).mapToObj(pin -> "adc" + pin),
              Stream.of("supply"))
          .flatMap(names -> names)
          .toList();

  private static final int DIGITAL = (1 << FIRST_ANALOG) - 1;
  private static final int LEGACY_DIGITAL_BITS = 9;

  private final byte[] body;
  private final int start;
  private final int sets;
  private final int channels;

  private IoSamples(byte[] body, int start, int sets, int channels) {
    this.body = body;
    this.start = start;
    this.sets = sets;
    this.channels = channels;
  }

  /**
   * Reads a frame whose type {@link FrameType#carriesSamples}.
   *
   * @throws IllegalArgumentException if its length does not fit its count and masks
   */
  public static IoSamples of(XBeeFrame frame) {
    byte[] body = frame.body();
    int at = frame.type().dataOffset();
    boolean legacy = frame.type() != FrameType.SAMPLES;
    int start = at + (legacy ? 3 : 4);
    if (body.length < start) {
      throw new IllegalArgumentException("a sample frame ends before its channel mask");
    }
    int mask = (int) XBeeFrame.number(body, at + 1, 2);
    int digital = legacy ? mask & ((1 << LEGACY_DIGITAL_BITS) - 1) : mask;
    int analog = legacy ? mask >> LEGACY_DIGITAL_BITS : body[at + 3] & 0xFF;
    IoSamples samples =
        new IoSamples(body, start, body[at] & 0xFF, analog << FIRST_ANALOG | digital);
    if (samples.sets == 1 && digital != 0 && body.length - start == 2) {
      // Change detection keeps the mask of a full sample, but sends only the digital word.
      samples = new IoSamples(body, start, 1, digital);
    }
    int needed = samples.sets * samples.wordsPerSet() * 2;
    if (needed == 0 || needed != body.length - start) {
      throw new IllegalArgumentException(
          "a sample frame declares %d sets in %d bytes, but holds %d bytes"
              .formatted(samples.sets, needed, body.length - start));
    }
    return samples;
  }

  public int sets() {
    return sets;
  }

  /** The numbers of the channels that were sampled, ascending. */
  public int[] channels() {
    int[] numbers = new int[Integer.bitCount(channels)];
    int left = channels;
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = Integer.numberOfTrailingZeros(left);
      left &= left - 1;
    }
    return numbers;
  }

  /** 0 or 1 for a digital channel, a raw count for an analog one. */
  public int value(int set, int channel) {
    int first = start + 2 * set * wordsPerSet();
    if (channel < FIRST_ANALOG) {
      return (int) (XBeeFrame.number(body, first, 2) >> channel) & 1;
    }
    return (int) XBeeFrame.number(body, first + 2 * words(channels & ((1 << channel) - 1)), 2);
  }

  private int wordsPerSet() {
    return words(channels);
  }

  private static int words(int channels) {
    return ((channels & DIGITAL) == 0 ? 0 : 1) + Integer.bitCount(channels & ~DIGITAL);
  }
}
