package io.dormouse.radio.spinel;

/**
 * One Spinel command.
 *
 * @param transaction from 1 to 15 in a request and its reply; 0 where no reply is meant
 * @param property 0 for a command that names none
 */
record SpinelFrame(int transaction, int command, int property, byte[] value) {
  static final int RESET = 1;
  static final int GET = 2;
  static final int SET = 3;
  static final int INSERT = 4;
  static final int REMOVE = 5;
  static final int IS = 6;
  static final int INSERTED = 7;
  static final int REMOVED = 8;

  static final int LAST_TRANSACTION = 15;

  private static final int HEADER = 0x80;
  private static final byte RESET_STACK = 2;

  /** Restarts the radio stack but not the chip, so that a USB port stays where it is. */
  static SpinelFrame reset() {
    return new SpinelFrame(0, RESET, 0, new byte[] {RESET_STACK});
  }

  static SpinelFrame get(Property property) {
    return of(GET, property, new ValueWriter());
  }

  static SpinelFrame set(Property property, ValueWriter value) {
    return of(SET, property, value);
  }

  static SpinelFrame set(Property property, boolean on) {
    return set(property, new ValueWriter().u8(on ? 1 : 0));
  }

  static SpinelFrame of(int command, Property property, ValueWriter value) {
    return new SpinelFrame(0, command, property.code(), value.toBytes());
  }

  static SpinelFrame decode(byte[] bytes) {
    ValueReader in = new ValueReader(bytes);
    int header = in.u8();
    if ((header & ~LAST_TRANSACTION) != HEADER) {
      throw new IllegalArgumentException(
          "%02x is no Spinel header of interface 0".formatted(header));
    }
    int command = in.packed();
    int property = namesProperty(command) ? in.packed() : 0;
    return new SpinelFrame(header & LAST_TRANSACTION, command, property, in.rest());
  }

  SpinelFrame inTransaction(int id) {
    return new SpinelFrame(id, command, property, value);
  }

  /** The frame as it goes on the serial line. */
  byte[] toHdlc() {
    ValueWriter out = new ValueWriter().u8(HEADER | transaction).packed(command);
    if (namesProperty()) {
      out.packed(property);
    }
    return Hdlc.encode(out.bytes(value).toBytes());
  }

  boolean namesProperty() {
    return namesProperty(command);
  }

  private static boolean namesProperty(int command) {
    return command >= GET && command <= REMOVED;
  }

  boolean is(int expectedCommand, Property expected) {
    return command == expectedCommand && property == expected.code();
  }

  /** What a reply says of its request: a property's value in place of a status means success. */
  int status() {
    return is(IS, Property.LAST_STATUS) ? read().packed() : SpinelStatus.OK;
  }

  boolean answers(SpinelFrame request) {
    return transaction == request.transaction
        && command >= IS
        && (property == request.property || is(IS, Property.LAST_STATUS));
  }

  ValueReader read() {
    return new ValueReader(value);
  }
}
