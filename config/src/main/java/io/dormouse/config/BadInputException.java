package io.dormouse.config;

/** Something that a user wrote is wrong. The message is all they need, so show no stack trace. */
public class BadInputException extends RuntimeException {
  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
