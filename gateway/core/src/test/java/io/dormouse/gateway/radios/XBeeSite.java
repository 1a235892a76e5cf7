package io.dormouse.gateway.radios;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.schema.Secret;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.TrackedNode;
import io.dormouse.gateway.simulation.MemoryRecorder;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeCoordinator;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.PayloadCases;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The whole loop on a virtual XBee, in virtual time, with all that it records. */
final class XBeeSite {
  final VirtualScheduler time = new VirtualScheduler();
  final List<Entry> entries = new ArrayList<>();
  final Recorder recorder = new MemoryRecorder(entries::add);
  final Random random = new Random(1);
  final VirtualXBee module = new VirtualXBee(time, new NoOtherNodes());
  ControlLoop loop;

  /** Starts the gateway, or starts it again from what it has stored. */
  void start(String moreSettings) {
    if (loop != null) {
      loop.close();
    }
    Settings settings =
        Settings.parse("radios: [{type: xbee, port: /dev/ttyUSB0}]\n" + moreSettings);
    Secret key = settings.security().siteKey();
    loop = new ControlLoop(settings, time, recorder, Runnable::run);
    loop.attach(
        "xbee",
        new RadioStack(
            new XBeeCoordinator(module, time),
            key == null ? null : SiteKey.parse(key.reveal()),
            recorder.state("field"),
            recorder.state("stock"),
            loop));
    time.advance(Duration.ZERO);
  }

  /** Stops the gateway for a while, with no chance to store its nodes. */
  void crash(Duration downtime) {
    DurableMap nodes = recorder.state("nodes");
    Map<String, String> stored = Map.copyOf(nodes.load());
    loop.close();
    stored.forEach(nodes::put);
    loop = null;
    time.advance(downtime);
  }

  void hear(XBeeFrame frame) {
    module.emit(frame);
    time.advance(Duration.ZERO);
  }

  void hear(NodeId node, byte[] payload) {
    hear(XBeeFrame.of(FrameType.RECEIVE, payload).withNode(node));
  }

  /** Payloads as {@link PayloadCases#frames} reads them, each followed by a pause. */
  void hear(NodeId node, String payloads, Duration pause) {
    for (byte[] payload : PayloadCases.frames(payloads)) {
      hear(node, payload);
      time.advance(pause);
    }
  }

  TrackedNode tracked(NodeId id) {
    return loop.parts().roster().find(id).orElseThrow();
  }

  JsonNode view(NodeId id) {
    return Json.toTree(loop.parts().views().detail(tracked(id)));
  }

  /** As "channel=value". */
  List<String> readings() {
    return recorded(Entry.Kind.READING)
        .map(entry -> entry.tags().get("channel") + "=" + entry.fields().get("value"))
        .toList();
  }

  /** As "kind state". */
  List<String> alerts() {
    return recorded(Entry.Kind.ALERT)
        .map(entry -> entry.tags().get("kind") + " " + entry.fields().get("state"))
        .toList();
  }

  Stream<Entry> recorded(Entry.Kind kind) {
    return entries.stream().filter(entry -> entry.kind() == kind);
  }

  long counted(String counter) {
    return loop.parts().counters().totals().get(counter);
  }

  private static final class NoOtherNodes implements Air {
    @Override
    public void attach(Receiver receiver) {}

    @Override
    public void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
      outcome.accept(Coordinator.Delivery.NO_ACK);
    }
  }
}
