package io.dormouse.radio.xbee;

import java.util.OptionalLong;

/**
 * What became of an AT command.
 *
 * @param value what a query returned; empty for all else
 */
public record AtReply(Status status, OptionalLong value) {
  static final AtReply UNANSWERED = new AtReply(Status.UNANSWERED, OptionalLong.empty());

  static AtReply of(XBeeFrame reply) {
    Status status =
        switch ((int) reply.get(FrameField.STATUS)) {
          case 0 -> Status.OK;
          case 2, 3 -> Status.REFUSED;
          default -> Status.UNANSWERED;
        };
    byte[] data = reply.data();
    return new AtReply(
        status,
        status == Status.OK && data.length > 0 && data.length <= Long.BYTES
            ? OptionalLong.of(XBeeFrame.number(data, 0, data.length))
            : OptionalLong.empty());
  }

  /** The outcomes that call for different handling. */
  public enum Status {
    OK,
    /** The module has no such command, or does not take the value. */
    REFUSED,
    /** The command may or may not have been carried out. */
    UNANSWERED
  }
}
