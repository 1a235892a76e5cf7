package io.dormouse.analytics.model;

import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * A node's IEEE 802.15.4 address, written as 4 or 16 lower-case hex digits.
 *
 * @param extended whether this is a 64-bit address rather than a 16-bit one
 */
public record NodeId(long address, boolean extended) implements Comparable<NodeId> {
  /** The short address that coordinators take. */
  public static final NodeId COORDINATOR = ofShort(0);

  private static final Pattern HEX = Pattern.compile("\\p{XDigit}{4}|\\p{XDigit}{16}");

  public NodeId {
    if (!extended && (address & ~0xFFFFL) != 0) {
      throw new IllegalArgumentException("a short address has 16 bits, but got " + address);
    }
  }

  public static NodeId ofShort(int address) {
    return new NodeId(address, false);
  }

  public static NodeId ofExtended(long address) {
    return new NodeId(address, true);
  }

  public static NodeId parse(String hex) {
    if (!HEX.matcher(hex).matches()) {
      throw new IllegalArgumentException(
          "'" + hex + "' is not a node id: write 4 or 16 hex digits, such as 002a");
    }
    return new NodeId(Long.parseUnsignedLong(hex, 16), hex.length() == 16);
  }

  @Override
  public int compareTo(NodeId other) {
    int byAddress = Long.compareUnsigned(address, other.address);
    return byAddress != 0 ? byAddress : Boolean.compare(extended, other.extended);
  }

  @Override
  public String toString() {
    return extended
        ? HexFormat.of().toHexDigits(address)
        : HexFormat.of().toHexDigits((short) address);
  }
}
