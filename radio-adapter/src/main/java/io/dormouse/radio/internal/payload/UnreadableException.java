package io.dormouse.radio.internal.payload;

/** A payload gives no readings. The message tells the operator why, and what to do. */
final class UnreadableException extends RuntimeException {
  UnreadableException(String hint) {
    // A misconfigured node throws one with every frame, so it takes no stack trace.
    super(hint, null, false, false);
  }

  static UnreadableException binary() {
    return new UnreadableException(
        "it is not text: declare its layout in payload.fields, or set payload.format to lpp or none");
  }

  String hint() {
    return String.valueOf(getMessage());
  }
}
