package io.dormouse.radio.field;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the gateway has to say to one node. It becomes frames only when it can leave, so a newer
 * wish replaces an older one for free.
 *
 * @param ask a mask of field types
 * @param keep the digest of the settings whose probation may end
 * @param staleLink where a frame with a spent number came from, in case the node was erased
 */
record Errands(
    @Nullable Statement command, int ask, @Nullable Integer keep, Peer.@Nullable Link staleLink) {
  static final Errands NONE = new Errands(null, 0, null, null);

  static Errands command(Statement settings) {
    return new Errands(settings, 0, null, null);
  }

  static Errands ask(int fields) {
    return new Errands(null, fields, null, null);
  }

  static Errands keep(int digest) {
    return new Errands(null, 0, digest, null);
  }

  static Errands heard(Peer.Link staleLink) {
    return new Errands(null, 0, null, staleLink);
  }

  Errands then(Errands newer) {
    return new Errands(
        newer.command == null ? command : newer.command,
        ask | newer.ask,
        newer.keep == null ? keep : newer.keep,
        newer.staleLink == null ? staleLink : newer.staleLink);
  }

  Errands withoutCommand() {
    return new Errands(null, ask, keep, staleLink);
  }

  /** Without asking for what has arrived meanwhile. */
  Errands askingOnly(int lacking) {
    return (ask & ~lacking) == 0 ? this : new Errands(command, ask & lacking, keep, staleLink);
  }

  /** A replayed frame may steer the answer to itself, but nothing else. */
  Peer.@Nullable Link link(Peer.@Nullable Link known) {
    return staleLink != null && equals(heard(staleLink)) ? staleLink : known;
  }

  List<byte[]> pack(int room, long highestHeard) {
    Packer packer = new Packer(room);
    if (staleLink != null) {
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
    return packer.finish();
  }
}
