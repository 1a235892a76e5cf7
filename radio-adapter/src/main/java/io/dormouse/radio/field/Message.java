package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a node sealed into one frame. It is read whole before any of it is believed.
 *
 * @param parent the node's own id while it has none
 * @param number counts the node's frames since it booted
 */
record Message(NodeId origin, NodeId parent, long boot, long number, List<Item> items) {

  /** A report without an RSSI takes {@code heardAtDbm}, the coordinator's own measure. */
  static Message read(WireReader in, @Nullable Integer heardAtDbm) {
    NodeId origin = in.address();
    NodeId parent = in.address();
    long boot = in.number();
    long number = in.number();
    List<Item> items = new ArrayList<>();
    while (in.hasMore()) {
      WireReader.Field field = in.field();
      WireReader value = field.value();
      switch (field.type()) {
        case FieldType.READING -> items.add(ReadingField.read(value));
        case FieldType.REPORT -> items.add(ReportField.read(value, parent, heardAtDbm));
        case FieldType.CAPABILITIES, FieldType.SETTINGS, FieldType.NEIGHBOURHOOD ->
            items.add(new Piece(field.type(), new Document.Part(value)));
        case FieldType.PROBATION -> items.add(new Probation(value.u16()));
        case FieldType.FLOOR -> items.add(new Floor(value.number()));
        case FieldType.LOG -> items.add(new Log(value.number(), value.number()));
        default -> {}
      }
    }
    return new Message(origin, parent, boot, number, items);
  }

  /** One field. */
  sealed interface Item permits ReadingField, ReportField, Piece, Probation, Floor, Log {}

  /** A part of the document that travels in fields of this type. */
  record Piece(int type, Document.Part part) implements Item {}

  /** The node will fall back from these settings unless the gateway answers. */
  record Probation(int digest) implements Item {}

  /** The highest of the gateway's frame numbers that the node has taken. */
  record Floor(long number) implements Item {}

  /**
   * The node remembers its readings from {@code oldest} on, and has sent those below {@code end}.
   */
  record Log(long oldest, long end) implements Item {}
}
