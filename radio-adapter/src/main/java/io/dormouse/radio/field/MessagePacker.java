package io.dormouse.radio.field;

import java.util.ArrayList;
import java.util.List;

/** Lays fields into as few messages as it can, in order. */
final class MessagePacker {
  private static final int PART_OVERHEAD_BYTES = 7;

  private final int room;
  private final List<byte[]> full = new ArrayList<>();
  private WireWriter open = new WireWriter();

  /** Starts messages that have {@code room} bytes for fields. */
  MessagePacker(int room) {
    this.room = room;
  }

  void add(int type, WireWriter value) {
    if (open.size() + value.fieldSize() > room) {
      close();
    }
    open.field(type, value);
  }

  /** A document is cut only if no frame could hold it, since each part is one more to lose. */
  void add(int type, Document document) {
    WireWriter whole = document.part(0, document.size());
    if (whole.fieldSize() <= room) {
      add(type, whole);
      return;
    }
    int step = (room - PART_OVERHEAD_BYTES) / Document.UNIT_BYTES * Document.UNIT_BYTES;
    for (int from = 0; from < document.size(); from += step) {
      add(type, document.part(from, Math.min(from + step, document.size())));
    }
  }

  List<byte[]> finish() {
    close();
    return full;
  }

  private void close() {
    if (open.size() > 0) {
      full.add(open.toBytes());
      open = new WireWriter();
    }
  }
}
