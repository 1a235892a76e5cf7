package io.dormouse.radio.field;

/** The fields of a message. A receiver skips those that it does not know. */
final class FieldType {
  static final int READING = 1;
  static final int REPORT = 2;
  static final int CAPABILITIES = 3;
  static final int SETTINGS = 4;
  static final int NEIGHBOURHOOD = 5;
  static final int PROBATION = 6;
  static final int FLOOR = 7;
  static final int LOG = 8;

  static final int COMMAND = 16;
  static final int ASK = 17;
  static final int KEEP = 18;
  static final int HEARD = 19;
  static final int RESEND = 20;

  private FieldType() {}

  /** How an ASK names the document that travels in this field. */
  static int bit(int type) {
    return 1 << type;
  }
}
