package io.dormouse.radio.field;

import java.time.Duration;
import javax.crypto.spec.SecretKeySpec;

/** A frame in a node's queue. It becomes bytes only as it leaves, to say how long it has waited. */
public final class Packet {
  private final Frame frame;
  private final Signer signer;
  private final SecretKeySpec linkKey;

  Packet(Frame frame, Signer signer, SecretKeySpec linkKey) {
    this.frame = frame;
    this.signer = signer;
    this.linkKey = linkKey;
  }

  public int length() {
    return frame.length();
  }

  /** Whether it should overtake the queue. */
  public boolean critical() {
    return frame.has(Frame.CRITICAL);
  }

  /** A packet without a reading is pure control traffic. */
  public boolean hasReading() {
    return frame.has(Frame.READING);
  }

  /** The MAC payload, after so long in this node. */
  public byte[] toAir(Duration waited) {
    return frame.toAir(waited, signer, linkKey);
  }
}
