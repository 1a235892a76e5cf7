package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.NodeId;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One entry as the journal stores it: a byte of kind and flags, the node's address, the stamp in
 * nanoseconds, then the tags and fields. The head can be read without unpacking the rest.
 */
record PackedEntry(byte[] bytes, int offset, int length) {
  private static final int KIND = 0x1F;
  private static final int URGENT = 0x20;
  private static final int HAS_NODE = 0x40;
  private static final int EXTENDED = 0x80;
  private static final int ADDRESS_AT = 1;
  private static final int STAMP_AT = 9;
  private static final int HEAD_BYTES = 17;
  private static final List<Entry.Kind> KINDS = List.of(Entry.Kind.values());

  static PackedEntry of(Entry entry, long stampNanos, ValueCodec values, Bytes scratch) {
    NodeId node = entry.node();
    int flags = entry.kind().ordinal() | (entry.urgent() ? URGENT : 0);
    if (node != null) {
      flags |= HAS_NODE | (node.extended() ? EXTENDED : 0);
    }
    scratch.putByte(flags).putLong(node == null ? 0 : node.address()).putLong(stampNanos);
    values.writeMap(entry.tags(), scratch);
    values.writeMap(entry.fields(), scratch);
    byte[] bytes = scratch.take();
    return new PackedEntry(bytes, 0, bytes.length);
  }

  /** The entries of a block that {@link #addTo} and {@link Bytes#takeChecked} made. */
  static List<PackedEntry> split(byte[] block, long id) {
    List<PackedEntry> entries = new ArrayList<>();
    for (ByteBuffer rest = Bytes.checked(block, id); rest.hasRemaining(); ) {
      int length = (int) Bytes.varint(rest);
      entries.add(new PackedEntry(block, rest.position(), length));
      rest.position(rest.position() + length);
    }
    return entries;
  }

  /** A copy that does not keep the whole block in memory. */
  PackedEntry copy() {
    return new PackedEntry(Arrays.copyOfRange(bytes, offset, offset + length), 0, length);
  }

  void addTo(Bytes block) {
    block.putSized(bytes, offset, length);
  }

  Entry.Kind kind() {
    return KINDS.get(bytes[offset] & KIND);
  }

  Lane lane() {
    return Lane.of(kind(), (bytes[offset] & URGENT) != 0);
  }

  long address() {
    return ByteBuffer.wrap(bytes).getLong(offset + ADDRESS_AT);
  }

  @Nullable NodeId node() {
    int flags = bytes[offset];
    return (flags & HAS_NODE) == 0 ? null : new NodeId(address(), (flags & EXTENDED) != 0);
  }

  /** One byte rules out most nodes, and a query asks this of every entry that is not filed. */
  boolean isOf(NodeId node) {
    return bytes[offset + STAMP_AT - 1] == (byte) node.address() && node.equals(node());
  }

  long stampNanos() {
    return ByteBuffer.wrap(bytes).getLong(offset + STAMP_AT);
  }

  Entry unpack(long stampNanos, ValueCodec values) {
    ByteBuffer rest = ByteBuffer.wrap(bytes, offset + HEAD_BYTES, length - HEAD_BYTES);
    Map<String, String> tags = values.readMap(rest, String.class);
    Map<String, Object> fields = values.readMap(rest, Object.class);
    Instant time = Instant.ofEpochSecond(0, stampNanos);
    return new Entry(kind(), time, node(), tags, fields, (bytes[offset] & URGENT) != 0);
  }
}
