package io.dormouse.radio.field;

import java.util.HexFormat;
import javax.crypto.spec.SecretKeySpec;

/**
 * A node's secrets: its own key, which it shares with the gateway alone, and the link key, which
 * the whole site shares.
 */
public final class NodeKey {
  private final SecretKeySpec own;
  private final SecretKeySpec link;

  NodeKey(SecretKeySpec own, SecretKeySpec link) {
    this.own = own;
    this.link = link;
  }

  /** 64 hex digits: the own key, then the link key. */
  public String toHex() {
    return HexFormat.of().formatHex(own.getEncoded()) + HexFormat.of().formatHex(link.getEncoded());
  }

  SecretKeySpec own() {
    return own;
  }

  SecretKeySpec link() {
    return link;
  }
}
