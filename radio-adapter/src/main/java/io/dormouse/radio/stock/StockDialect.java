package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.config.settings.StockProfile;
import io.dormouse.radio.Dialect;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.internal.payload.Value;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.Announcement;
import io.dormouse.radio.xbee.IoSamples;
import io.dormouse.radio.xbee.SensorRead;
import io.dormouse.radio.xbee.XBeeCoordinator;
import io.dormouse.radio.xbee.XBeeFrame;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Hears and tunes the stock nodes of one XBee coordinator. It only asks questions until {@link
 * #command} is called.
 */
public final class StockDialect implements Dialect, AutoCloseable {
  private final XBeeCoordinator coordinator;
  private final Scheduler scheduler;
  private final FieldListener listener;
  private final Announcer announcer;
  private final TelemetryReporter telemetry;
  private final NetworkTuner tuner;
  private final StockRadios radios;
  private final Map<NodeId, StockNode> nodes = new HashMap<>();
  private StockNodeSettings site;
  private StockProfile siteProfile;
  private Predicate<NodeId> refused = node -> false;

  /** For a gateway's only radio. It attaches itself to a coordinator that has not been started. */
  public StockDialect(
      XBeeCoordinator coordinator,
      Scheduler scheduler,
      FieldListener listener,
      DurableMap store,
      StockNodeSettings site) {
    this(coordinator, scheduler, listener, store, site, new StockRadios());
  }

  /** The same, as one of several {@code radios}. */
  public StockDialect(
      XBeeCoordinator coordinator,
      Scheduler scheduler,
      FieldListener listener,
      DurableMap store,
      StockNodeSettings site,
      StockRadios radios) {
    this.radios = radios;
    this.coordinator = coordinator;
    this.scheduler = scheduler;
    this.listener = listener;
    this.site = site;
    siteProfile = StockProfile.of(site);
    telemetry = new TelemetryReporter(listener, scheduler);
    announcer = new Announcer(listener, node -> telemetry.report(node, null));
    tuner =
        new TunerSelector(
            coordinator,
            new StarTuner(coordinator, scheduler, store, announcer, () -> this.site),
            () ->
                new MeshTuner(
                    coordinator,
                    scheduler,
                    store,
                    listener,
                    announcer,
                    () -> this.site,
                    this::node));
    radios.add(this);
    coordinator.onSamples(frame -> hear(frame, IoSamples::of, StockDialect::onSamples));
    coordinator.onSensorRead(frame -> hear(frame, SensorRead::of, StockDialect::onSensorRead));
    coordinator.onAnnouncement(
        joined ->
            hear(joined.node(), null, new byte[0], (home, node) -> onAnnouncement(node, joined)));
    coordinator.onIdentified(
        () -> {
          telemetry.onIdentified(coordinator.identity());
          tuner.onIdentified();
        });
  }

  /**
   * Names the nodes in whose name nothing unauthenticated is believed, even once they are
   * forgotten.
   */
  public void refuse(Predicate<NodeId> keyed) {
    refused = keyed;
  }

  /** Takes new settings. */
  public void update(StockNodeSettings newSite) {
    site = newSite;
    siteProfile = StockProfile.of(newSite);
    for (StockNode node : nodes.values()) {
      updateProfile(node);
      announcer.traits(node);
    }
  }

  /** Takes the data of a frame that is not the field protocol's. */
  public void receive(NodeId sender, @Nullable Integer rssiDbm, byte[] payload) {
    hear(sender, rssiDbm, payload, (home, node) -> home.payloadsOf(node).read(payload));
  }

  /** Gives the readings that are still held. */
  @Override
  public void close() {
    radios.remove(this);
    for (StockNode node : nodes.values()) {
      node.nextQuestion.cancel();
      if (node.payloads != null) {
        node.payloads.finish();
      }
    }
  }

  @Override
  public void recall(NodeId id, Capabilities capabilities) {
    StockNode node = node(id);
    node.recall(capabilities);
    announcer.traits(node);
    if (!XBeeCoordinator.isShared(id) && listener.admits(id, Capabilities.Kind.STOCK_XBEE)) {
      tuner.onRecalled(node);
    }
  }

  @Override
  public void command(NodeId id, int version, NodeSettings settings) {
    if (XBeeCoordinator.isShared(id)) {
      listener.onSettings(id, version, NodeSettings.NONE, Set.copyOf(settings.knobs()));
    } else {
      tuner.command(node(id), version, settings);
    }
  }

  /** What the node has already taken shows in a survey. */
  @Override
  public void cancel(NodeId id) {
    StockNode node = nodes.get(id);
    if (node != null) {
      tuner.cancel(node);
    }
  }

  @Override
  public void forget(NodeId id) {
    radios.forget(id);
    StockNode node = nodes.remove(id);
    if (node != null) {
      tuner.forget(node);
      Optional.ofNullable(node.payloads).ifPresent(PayloadDecoder::cancel);
    }
  }

  @Override
  public Map<String, Object> describe(NodeId id) {
    StockNode node = nodes.get(id);
    if (node == null) {
      return Map.of();
    }
    Map<String, Object> view = StockViews.of(node);
    view.putAll(tuner.describe(node));
    return view;
  }

  boolean isUp() {
    return coordinator.isUp();
  }

  /** Gives the readings that are still held of a node, which another radio reads from now on. */
  void release(NodeId id) {
    Optional.ofNullable(nodes.get(id))
        .map(node -> node.payloads)
        .ifPresent(PayloadDecoder::startOver);
  }

  private PayloadDecoder payloadsOf(StockNode node) {
    if (node.payloads == null) {
      node.sketch = true;
      node.wakeObserver = null;
      node.payloads =
          new PayloadDecoder(
              node,
              scheduler,
              telemetry,
              listener,
              () -> site.maxChannels(),
              radios.payloadMemory,
              () -> onLateValues(node));
    }
    return node.payloads;
  }

  /** The report of their frame has gone without them. */
  private void onLateValues(StockNode node) {
    announcer.traits(node);
    if (!node.battery.equals(Battery.UNKNOWN)) {
      telemetry.report(node, node.rssiDbm);
    }
  }

  private void onSamples(StockNode node, IoSamples samples) {
    telemetry.read(node, samples);
    WakeObserver observer = node.wakeObserver;
    StockTraits.Wake shown =
        observer == null ? null : observer.after(scheduler.uptime().toMillis()).orElse(null);
    if (shown != null && shown != node.wake) {
      // A survey works out what follows from it, unless it is just what the guide has said.
      if (shown != new SleepModel(node.atValues, node.wake, site.wakeTime()).wake()) {
        node.dueAt = Duration.ZERO;
      }
      node.wake = shown;
    }
  }

  private void onSensorRead(StockNode node, Map<String, Double> read) {
    List<Value> values = new ArrayList<>();
    read.forEach(
        (channel, count) ->
            values.add(
                Value.withUnit(channel, count, channel.equals("temperature") ? "°C" : null)));
    node.paceObserver.presume(StockTraits.Pace.REGULAR);
    telemetry.read(node, values, Duration.ZERO);
  }

  /** It may have lost its settings with its power. */
  private static void onAnnouncement(StockNode node, Announcement announcement) {
    if (!announcement.identifier().isEmpty()) {
      node.identifier = announcement.identifier();
    }
    node.dueAt = Duration.ZERO;
  }

  private <T> void hear(XBeeFrame frame, Function<XBeeFrame, T> decoder, ContentReader<T> reader) {
    T content;
    try {
      content = decoder.apply(frame);
    } catch (IllegalArgumentException e) {
      listener.onRejected(FieldListener.Rejection.MALFORMED, frame.node() + ": " + e.getMessage());
      return;
    }
    hear(
        frame.node(),
        frame.rssiDbm(),
        frame.data(),
        (home, node) -> reader.read(home, node, content));
  }

  private void hear(
      NodeId id,
      @Nullable Integer rssiDbm,
      byte[] data,
      BiConsumer<StockDialect, StockNode> reader) {
    if (refused.test(id) || !listener.admits(id, Capabilities.Kind.STOCK_XBEE)) {
      listener.onRejected(FieldListener.Rejection.NOT_ADMITTED, id.toString());
      return;
    }
    StockDialect home = radios.readerOf(this, id, data, scheduler.uptime()).orElse(null);
    if (equals(home) || nodes.containsKey(id)) {
      node(id).rssiDbm = rssiDbm; // Each radio keeps the strength of its own link.
    }
    if (home != null) {
      home.read(id, node -> reader.accept(home, node));
    }
  }

  /** What every frame of a node's own leads to, whatever {@code reader} makes of its content. */
  private void read(NodeId id, Consumer<StockNode> reader) {
    StockNode node = node(id);
    updateProfile(node);
    node.frames++;
    node.heardAt = scheduler.uptime();
    announcer.alive(node);
    reader.accept(node);
    boolean addressable = !XBeeCoordinator.isShared(id);
    if (node.capabilities == null) {
      node.protocol = coordinator.identity().protocol();
      boolean tunable = addressable && node.protocol == StockTraits.Protocol.IEEE_802_15_4;
      announcer.hello(
          node, tunable ? KnobMapping.ASSUMED : Capabilities.unknown(Capabilities.Kind.STOCK_XBEE));
    }
    announcer.traits(node);
    telemetry.report(node, node.rssiDbm);
    if (addressable) {
      tuner.onHeard(node);
    }
  }

  private StockNode node(NodeId id) {
    return nodes.computeIfAbsent(id, unknown -> new StockNode(id, profileOf(id)));
  }

  /** An operator may put a node into another group at any time. */
  private void updateProfile(StockNode node) {
    StockProfile profile = profileOf(node.id);
    if (!profile.equals(node.profile)) {
      node.sendsBattery = false;
      node.batteryImplausible = false;
    }
    node.profile = profile;
  }

  private StockProfile profileOf(NodeId id) {
    return listener.profileOf(id).orElse(siteProfile);
  }

  /** Has the radio that reads a node take the decoded content of a frame. */
  private interface ContentReader<T> {
    void read(StockDialect home, StockNode node, T content);
  }
}
