package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.config.schema.Schema;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.contract.Heard;
import io.dormouse.radio.contract.ScriptedAir;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.ApiMode;
import io.dormouse.radio.xbee.FrameDecoder;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualStockNode;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeCoordinator;
import io.dormouse.radio.xbee.XBeeFrame;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** A virtual coordinator with stock nodes, and a gateway that only records what it is told. */
final class Site implements FieldListener {
  final VirtualScheduler time;
  final VirtualXBee module;
  final Random random;
  final Map<NodeId, Capabilities> capabilities = new HashMap<>();
  final Map<NodeId, Word> words = new HashMap<>();
  final Map<NodeId, Report> reports = new HashMap<>();
  final List<Activity> activities = new ArrayList<>();
  final List<Reading> readings = new ArrayList<>();
  final List<String> rejections = new ArrayList<>();

  /** Every frame to the module. */
  final List<XBeeFrame> sent = new ArrayList<>();

  boolean admitting = true;
  StockDialect dialect;
  private final DurableMap store = DurableMap.inMemory();
  private final StockNodeSettings settings;
  private final StockRadios radios;
  private XBeeCoordinator coordinator;

  /** A node's word on its settings. */
  record Word(int version, NodeSettings inForce, Set<Knob<?>> refused) {}

  Site(Generation generation, String settings, long seed) {
    this(generation, settings, seed, new VirtualScheduler(), new StockRadios());
  }

  /** One of several radios. */
  Site(
      Generation generation,
      String settings,
      long seed,
      VirtualScheduler time,
      StockRadios radios) {
    this.time = time;
    this.radios = radios;
    this.settings = Schema.of(StockNodeSettings.class).parse(settings);
    random = new Random(seed);
    module = new VirtualXBee(time, new ScriptedAir(time), generation, ApiMode.ESCAPED);
    module.commission("SP", 200).commission("ST", 2000);
  }

  /** A node that sleeps for 2 s and samples at each wake. */
  VirtualStockNode sleeper(NodeId id, Generation generation) {
    VirtualStockNode node = module.addNode(id, generation, random);
    node.commission("SM", 4).commission("SP", 200).commission("ST", 2000).commission("IR", 1000);
    node.powerUp();
    return node;
  }

  /** Starts the gateway, or starts it again with nothing but its durable state. */
  Site start() {
    if (coordinator != null) {
      coordinator.close();
      radios.remove(dialect);
    }
    coordinator = new XBeeCoordinator(new Tap(), time);
    dialect = new StockDialect(coordinator, time, this, store, settings, radios);
    coordinator.start(new Heard());
    time.advance(Duration.ZERO);
    return this;
  }

  /** The AT commands that change something, such as "0001 SP=297". */
  List<String> changes() {
    return sent.stream()
        .filter(frame -> frame.data().length > 0 || frame.command().matches("AC|WR"))
        .map(
            frame ->
                (frame.type() == FrameType.REMOTE_AT ? frame.node() : "local")
                    + " "
                    + frame.command()
                    + (frame.data().length > 0 ? "=" + new BigInteger(1, frame.data()) : ""))
        .toList();
  }

  long remoteCommands() {
    return sent.stream().filter(frame -> frame.type() == FrameType.REMOTE_AT).count();
  }

  @Override
  public boolean admits(NodeId node, Capabilities.Kind kind) {
    return admitting;
  }

  @Override
  public void onHello(NodeId node, Capabilities can) {
    capabilities.put(node, can);
  }

  @Override
  public void onReport(NodeId node, Report report) {
    reports.put(node, report);
    if (report.activity() != null) {
      activities.add(report.activity());
    }
  }

  @Override
  public void onReading(NodeId node, Reading reading) {
    readings.add(reading);
  }

  @Override
  public void onSettings(NodeId node, int version, NodeSettings inForce, Set<Knob<?>> refused) {
    words.put(node, new Word(version, inForce, refused));
  }

  @Override
  public void onRejected(Rejection kind, String detail) {
    rejections.add(kind + " " + detail);
  }

  /** The module's line, with a record of what is written to it. */
  private final class Tap implements ByteLink, FrameDecoder.Listener {
    private final FrameDecoder decoder = new FrameDecoder(ApiMode.ESCAPED, this);

    @Override
    public String name() {
      return module.name();
    }

    @Override
    public void open(ByteLink.Listener listener) {
      module.open(listener);
    }

    @Override
    public void write(byte[] bytes) {
      decoder.accept(bytes);
      module.write(bytes);
    }

    @Override
    public void reopen() {
      module.reopen();
    }

    @Override
    public void close() {
      module.close();
    }

    @Override
    public void onFrame(XBeeFrame frame) {
      sent.add(frame);
    }

    @Override
    public void onDamaged(String cause) {
      throw new AssertionError(cause);
    }
  }
}
