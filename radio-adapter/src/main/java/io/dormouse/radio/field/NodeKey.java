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

  public String ownHex() {
    return HexFormat.of().formatHex(own.getEncoded());
  }

  public String linkHex() {
    return HexFormat.of().formatHex(link.getEncoded());
  }

  SecretKeySpec own() {
    return own;
  }

  SecretKeySpec link() {
    return link;
  }
}
