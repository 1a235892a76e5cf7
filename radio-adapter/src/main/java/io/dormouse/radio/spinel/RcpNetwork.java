package io.dormouse.radio.spinel;

import io.dormouse.config.settings.RadioSettings;
import io.dormouse.radio.mac.MacFrame;

/** Where on the air an RCP works. Unlike an XBee, it remembers none of this. */
public record RcpNetwork(int channel, int panId, int txPowerDbm) {
  /** The channel and PAN of an XBee from the factory, at 1 mW. */
  public static final RcpNetwork DEFAULT = new RcpNetwork(12, 0x3332, 0);

  public RcpNetwork {
    // The firmware itself takes channels that do not exist.
    if (channel < 11 || channel > 26) {
      throw new IllegalArgumentException("a channel is from 11 to 26, but got " + channel);
    }
    if (panId < 0 || panId >= MacFrame.BROADCAST) {
      throw new IllegalArgumentException("a PAN id is from 0 to 0xfffe, but got " + panId);
    }
    if (txPowerDbm < -40 || txPowerDbm > 20) {
      throw new IllegalArgumentException("a power is from -40 to 20 dBm, but got " + txPowerDbm);
    }
  }

  public static RcpNetwork of(RadioSettings radio) {
    return new RcpNetwork(radio.channel(), radio.panId(), radio.txPower());
  }
}
