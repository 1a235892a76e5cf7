package io.dormouse.radio.field;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.analytics.model.NodeId;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Pattern;
import javax.crypto.spec.SecretKeySpec;

/** The secret from which all keys of a site derive. Only gateways hold it. */
public final class SiteKey {
  private static final int BYTES = 16;
  private static final Pattern HEX = Pattern.compile("\\p{XDigit}{" + 2 * BYTES + "}");

  private final SecretKeySpec secret;

  private SiteKey(byte[] secret) {
    this.secret = new SecretKeySpec(secret, Signer.ALGORITHM);
  }

  public static SiteKey generate() {
    byte[] secret = new byte[BYTES];
    new SecureRandom().nextBytes(secret);
    return new SiteKey(secret);
  }

  /** Reads 32 hex digits. The complaint about anything else does not repeat it. */
  public static SiteKey parse(String hex) {
    if (!HEX.matcher(hex).matches()) {
      throw new IllegalArgumentException(
          "a site key is 32 hex digits; make one with 'dormouse keys site'");
    }
    return new SiteKey(HexFormat.of().parseHex(hex));
  }

  public String toHex() {
    return HexFormat.of().formatHex(secret.getEncoded());
  }

  /** What to program into one node. */
  public NodeKey nodeKey(NodeId node) {
    Signer signer = new Signer();
    return new NodeKey(ownKey(node, signer), linkKey(signer));
  }

  SecretKeySpec ownKey(NodeId node, Signer signer) {
    return derive("dormouse node " + node, signer);
  }

  SecretKeySpec linkKey(Signer signer) {
    return derive("dormouse link", signer);
  }

  private SecretKeySpec derive(String label, Signer signer) {
    byte[] text = label.getBytes(UTF_8);
    return new SecretKeySpec(signer.tag(secret, text, text.length, BYTES), Signer.ALGORITHM);
  }
}
