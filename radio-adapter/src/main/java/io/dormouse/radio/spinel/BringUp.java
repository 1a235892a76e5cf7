package io.dormouse.radio.spinel;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.RadioStatus;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** Checks that a freshly reset RCP can serve as a raw radio, and tunes it to the network. */
final class BringUp {
  private static final int SPINEL_MAJOR_VERSION = 4;

  /** Transmit requests had another layout before this. Later versions only append to it. */
  private static final int OLDEST_API = 4;

  private static final int CAP_API_VERSION = 64;
  private static final int CAP_RAW_MAC = 513;

  /** ACK time-out, retries and CSMA backoff, none of which a host can time over a serial line. */
  private static final int NEEDED_RADIO_CAPS = 0b1101;

  private final Deque<Step> steps = new ArrayDeque<>();
  private final RequestQueue requests;
  private final RcpNetwork network;
  private final Consumer<RadioStatus> result;
  private String firmware = "";
  private int api;
  private int powerDbm;

  /** A request, and what takes its reply: that throws an IllegalArgumentException to give up. */
  private record Step(SpinelFrame request, Consumer<ValueReader> reply) {}

  BringUp(RequestQueue requests, RcpNetwork network, Consumer<RadioStatus> result) {
    this.requests = requests;
    this.network = network;
    this.result = result;
  }

  void start() {
    get(Property.PROTOCOL_VERSION, in -> need(in.packed() == SPINEL_MAJOR_VERSION, "Spinel 4"));
    get(Property.NCP_VERSION, in -> firmware = in.text());
    get(Property.CAPS, this::checkCapabilities);
    get(Property.RCP_API_VERSION, this::checkApi);
    get(
        Property.RADIO_CAPS,
        in -> need((~in.packed() & NEEDED_RADIO_CAPS) == 0, "ACK time-outs, retries or CSMA"));
    get(Property.HWADDR, in -> configure(in.eui64()));
    next();
  }

  /** The order matters: the PHY comes first, and reception starts with the last step. */
  private void configure(NodeId eui64) {
    set(Property.PHY_ENABLED, new ValueWriter().u8(1));
    set(Property.PHY_CHAN, new ValueWriter().u8(network.channel()));
    set(Property.MAC_15_4_PANID, new ValueWriter().u16(network.panId()));
    set(Property.MAC_15_4_SADDR, new ValueWriter().address(NodeId.COORDINATOR));
    set(Property.MAC_15_4_LADDR, new ValueWriter().address(eui64));
    steps.add(
        new Step(
            SpinelFrame.set(Property.PHY_TX_POWER, new ValueWriter().u8(network.txPowerDbm())),
            in -> powerDbm = in.i8()));
    set(Property.MAC_SRC_MATCH_ENABLED, new ValueWriter().u8(1));
    set(Property.MAC_SRC_MATCH_SHORT_ADDRESSES, new ValueWriter());
    set(Property.MAC_SRC_MATCH_EXTENDED_ADDRESSES, new ValueWriter());
    set(Property.MAC_RAW_STREAM_ENABLED, new ValueWriter().u8(1));
  }

  private void checkCapabilities(ValueReader in) {
    List<Integer> capabilities = in.packedList();
    need(capabilities.contains(CAP_RAW_MAC), "raw 802.15.4 access");
    need(capabilities.contains(CAP_API_VERSION), "RCP API " + OLDEST_API + " or later");
  }

  private void checkApi(ValueReader in) {
    api = in.packed();
    need(api >= OLDEST_API, "RCP API " + OLDEST_API + " or later (it has " + api + ")");
  }

  private void next() {
    Step step = steps.poll();
    if (step == null) {
      result.accept(new RadioStatus.Up(NodeId.COORDINATOR, description()));
    } else {
      requests.ask(step.request(), reply -> take(step, reply));
    }
  }

  private void take(Step step, SpinelFrame reply) {
    try {
      if (reply.status() != SpinelStatus.OK) {
        throw new IllegalArgumentException(
            "the RCP refused %s (%s): check the radio's settings, and that it runs ot-rcp"
                .formatted(
                    Property.nameOf(step.request().property()),
                    SpinelStatus.describe(reply.status())));
      }
      step.reply().accept(reply.read());
    } catch (IllegalArgumentException e) {
      result.accept(new RadioStatus.Down(String.valueOf(e.getMessage())));
      return;
    }
    next();
  }

  private String description() {
    return "%s, RCP API %d, channel %d, PAN %04x, %d dBm"
        .formatted(firmware, api, network.channel(), network.panId(), powerDbm);
  }

  private void get(Property property, Consumer<ValueReader> reply) {
    steps.add(new Step(SpinelFrame.get(property), reply));
  }

  private void set(Property property, ValueWriter value) {
    steps.add(new Step(SpinelFrame.set(property, value), in -> {}));
  }

  private static void need(boolean present, String feature) {
    if (!present) {
      throw new IllegalArgumentException(
          "the radio's firmware lacks " + feature + ": flash a current OpenThread ot-rcp build");
    }
  }
}
