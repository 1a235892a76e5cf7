package org.eclipse.kura.crypto;

/** A stand-in for Kura's type of this name, with only what Dormouse uses. */
public interface CryptoService {
  char[] decryptAes(char[] stored);
}
