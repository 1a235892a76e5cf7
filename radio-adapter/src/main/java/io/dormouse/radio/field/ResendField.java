package io.dormouse.radio.field;

import java.util.stream.LongStream;

/**
 * Asks a node for readings from its log.
 *
 * @param mask its bit <i>n</i> asks for the sequence number {@code first} + <i>n</i>
 */
record ResendField(long first, long mask) {
  static final int SPAN = 32;

  int count() {
    return Long.bitCount(mask);
  }

  LongStream sequences() {
    return LongStream.range(0, SPAN).filter(bit -> (mask >> bit & 1) != 0).map(bit -> first + bit);
  }

  WireWriter encode() {
    return new WireWriter().number(first).number(mask);
  }
}
