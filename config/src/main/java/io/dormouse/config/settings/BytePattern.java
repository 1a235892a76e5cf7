package io.dormouse.config.settings;

import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The first or last bytes of a payload, of which some may be anything. */
public final class BytePattern {
  private static final int ANY = -1;

  private final int[] bytes;

  private BytePattern(int[] bytes) {
    this.bytes = bytes;
  }

  /** Reads text such as "7f" or "0x7F ?? 01". */
  public static BytePattern parse(String text) {
    String digits = text.replaceAll("0[xX]|[\\s:,]", "");
    if (digits.length() > 512 || !digits.matches("(\\p{XDigit}{2}|\\?\\?)++")) {
      throw new IllegalArgumentException();
    }
    return new BytePattern(
        IntStream.range(0, digits.length() / 2)
            .map(
                i ->
                    digits.charAt(2 * i) == '?'
                        ? ANY
                        : Integer.parseInt(digits, 2 * i, 2 * i + 2, 16))
            .toArray());
  }

  public boolean starts(byte[] payload) {
    return standsAt(payload, 0);
  }

  public boolean ends(byte[] payload) {
    return standsAt(payload, payload.length - bytes.length);
  }

  private boolean standsAt(byte[] payload, int at) {
    return payload.length >= bytes.length
        && IntStream.range(0, bytes.length)
            .allMatch(i -> bytes[i] == ANY || bytes[i] == (payload[at + i] & 0xFF));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BytePattern pattern && Arrays.equals(bytes, pattern.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  @Override
  public String toString() {
    return Arrays.stream(bytes)
        .mapToObj(b -> b == ANY ? "??" : "%02x".formatted(b))
        .collect(Collectors.joining(" "));
  }
}
