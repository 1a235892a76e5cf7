package io.dormouse.radio.field;

/** Bytes that the protocol does not allow. */
final class MalformedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  MalformedException(String message) {
    // No stack trace: anyone with a radio can cause these at will.
    super(message, null, false, false);
  }
}
