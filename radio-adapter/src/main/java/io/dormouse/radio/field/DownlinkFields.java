package io.dormouse.radio.field;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the gateway has to say to one node. It becomes frames only when it can leave, so a newer
 * command replaces an older one for free.
 *
 * @param ask a mask of field types
 * @param keep the digest of the settings whose probation may end
 * @param heard whether to say how far the node's frame numbers are spent
 */
record DownlinkFields(
    @Nullable VersionedSettings command,
    int ask,
    @Nullable Integer keep,
    boolean heard,
    @Nullable ResendField resend) {
  static final DownlinkFields NONE = new DownlinkFields(null, 0, null, false, null);
  static final DownlinkFields HEARD = new DownlinkFields(null, 0, null, true, null);

  static DownlinkFields command(VersionedSettings settings) {
    return new DownlinkFields(settings, 0, null, false, null);
  }

  static DownlinkFields ask(int fields) {
    return new DownlinkFields(null, fields, null, false, null);
  }

  static DownlinkFields keep(int digest) {
    return new DownlinkFields(null, 0, digest, false, null);
  }

  static DownlinkFields resend(ResendField readings) {
    return new DownlinkFields(null, 0, null, false, readings);
  }

  DownlinkFields then(DownlinkFields newer) {
    return new DownlinkFields(
        newer.command == null ? command : newer.command,
        ask | newer.ask,
        newer.keep == null ? keep : newer.keep,
        heard || newer.heard,
        newer.resend == null ? resend : newer.resend);
  }

  DownlinkFields withoutCommand() {
    return new DownlinkFields(null, ask, keep, heard, resend);
  }

  DownlinkFields withoutResend() {
    return new DownlinkFields(command, ask, keep, heard, null);
  }

  /** Without asking for what has arrived meanwhile. */
  DownlinkFields askingOnly(int lacking) {
    return new DownlinkFields(command, ask & lacking, keep, heard, resend);
  }

  List<byte[]> pack(int room, long highestHeard) {
    MessagePacker packer = new MessagePacker(room);
    if (heard) {
      packer.add(FieldType.HEARD, new WireWriter().number(highestHeard));
    }
    if (keep != null) {
      packer.add(FieldType.KEEP, new WireWriter().fixed(keep, 2));
    }
    if (ask != 0) {
      packer.add(FieldType.ASK, new WireWriter().number(ask));
    }
    if (command != null) {
      packer.add(FieldType.COMMAND, command.toDocument());
    }
    if (resend != null) {
      packer.add(FieldType.RESEND, resend.encode());
    }
    return packer.finish();
  }
}
