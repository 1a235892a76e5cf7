package io.dormouse.gateway.kura;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Air;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.link.Bridge;
import io.dormouse.radio.link.Links;
import io.dormouse.radio.link.SerialOptions;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.radio.xbee.FrameField;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.PtyPair;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** A virtual XBee at the far end of a pseudo-terminal. */
final class PluggedRadio implements Air, AutoCloseable {
  static final NodeId NODE = NodeId.ofShort(0x002a);

  /** A local AT frame for the hardware version: its type, its id, and the command. */
  private static final Pattern HARDWARE_QUERY = Pattern.compile("(?s)[\\x08\\x09].{1,2}HV");

  private final RealScheduler scheduler = new RealScheduler("radio");
  private final AtomicInteger identifications = new AtomicInteger();
  private final PtyPair cable;
  private final VirtualXBee xbee;
  private final Bridge bridge;

  PluggedRadio(Path folder) {
    cable = new PtyPair(folder);
    xbee = scheduler.call(() -> new VirtualXBee(scheduler, this));
    ByteLink line = Links.to(cable.radioEnd().toString(), SerialOptions.at(9600), scheduler);
    bridge = scheduler.call(() -> new Bridge(new Counting(), line));
  }

  String port() {
    return cable.gatewayEnd().toString();
  }

  /** How often a host has asked which radio this is, as it does whenever it opens the port. */
  int identifications() {
    return identifications.get();
  }

  /** Hears a stock node's sample of its input AD1. */
  void hear(int count) {
    byte[] samples = {1, 0x04, 0, (byte) (count >> 8), (byte) count};
    scheduler.execute(
        () ->
            xbee.emit(
                XBeeFrame.of(FrameType.SAMPLES_16, samples)
                    .withNode(NODE)
                    .with(FrameField.RSSI, 60)));
  }

  @Override
  public void attach(Receiver receiver) {}

  @Override
  public void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
    outcome.accept(Coordinator.Delivery.NO_ACK);
  }

  @Override
  public void close() {
    scheduler.call(
        () -> {
          bridge.close();
          return true;
        });
    scheduler.close();
    cable.close();
  }

  private final class Counting implements ByteLink {
    @Override
    public String name() {
      return xbee.name();
    }

    @Override
    public void open(Listener listener) {
      xbee.open(listener);
    }

    @Override
    public void write(byte[] bytes) {
      if (HARDWARE_QUERY.matcher(new String(bytes, US_ASCII)).find()) {
        identifications.incrementAndGet();
      }
      xbee.write(bytes);
    }

    @Override
    public void reopen() {
      xbee.reopen();
    }

    @Override
    public void close() {
      xbee.close();
    }
  }
}
