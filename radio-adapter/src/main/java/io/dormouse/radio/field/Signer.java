package io.dormouse.radio.field;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Truncated HMAC-SHA256 under any key. It belongs to one thread. */
final class Signer {
  static final String ALGORITHM = "HmacSHA256";

  private final Mac mac;
  private @Nullable SecretKeySpec current;

  Signer() {
    try {
      mac = Mac.getInstance(ALGORITHM);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java platform has " + ALGORITHM, e);
    }
  }

  @SuppressWarnings("ReferenceEquality") // Only spares the work of setting the same key again.
  byte[] tag(SecretKeySpec key, byte[] message, int length, int tagBytes) {
    if (key != current) {
      try {
        mac.init(key);
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException("HMAC takes any key", e);
      }
      current = key;
    }
    mac.update(message, 0, length);
    return Arrays.copyOf(mac.doFinal(), tagBytes);
  }

  /** Whether the message ends in the tag of all that comes before it. */
  boolean verifies(SecretKeySpec key, byte[] message, int tagBytes) {
    int length = message.length - tagBytes;
    return MessageDigest.isEqual(
        tag(key, message, length, tagBytes), Arrays.copyOfRange(message, length, message.length));
  }
}
