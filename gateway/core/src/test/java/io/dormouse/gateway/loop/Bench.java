package io.dormouse.gateway.loop;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.Report;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.simulation.MemoryRecorder;
import io.dormouse.radio.Dialect;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.time.VirtualScheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The loop in virtual time, on a radio whose nodes say only what a test makes them say. */
final class Bench {
  static final Capabilities TUNABLE =
      new Capabilities(
          Capabilities.Kind.DORMOUSE,
          Set.of(Knob.DUTY, Knob.DATA_WINDOW, Knob.PARENT),
          new Range<>(DutyCycle.ofPercent(0.1), DutyCycle.ALWAYS_ON),
          new Range<>(0, 255),
          List.of(0),
          null);
  static final NodeSettings BUILT_IN = duty(10).with(Knob.DATA_WINDOW, 63);

  final VirtualScheduler time = new VirtualScheduler();
  final List<Entry> entries = new ArrayList<>();
  final List<Command> commands = new ArrayList<>();
  final MemoryRecorder recorder = new MemoryRecorder(entries::add);
  ControlLoop loop;
  FieldListener field;
  Consumer<RadioStatus> status;

  private final Executor planner;

  Bench(String yaml) {
    this(yaml, Runnable::run);
  }

  Bench(String yaml, Executor planner) {
    this.planner = planner;
    start(yaml);
  }

  static Settings settings(String yaml) {
    return Settings.parse("radios: [{type: xbee, port: /dev/null}]\n" + yaml);
  }

  static NodeSettings duty(double percent) {
    return NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(percent));
  }

  /** Starts again after the clock has jumped, which the stopped gateway does not see. */
  void restartAfterJump(Duration jump, String yaml) {
    loop.close();
    time.stepWallClock(jump);
    start(yaml);
  }

  void restart(String yaml) {
    loop.close();
    start(yaml);
  }

  NodeId join(int address) {
    NodeId id = NodeId.ofShort(address);
    assertThat(field.admits(id, Capabilities.Kind.DORMOUSE)).isTrue();
    field.onHello(id, TUNABLE);
    field.onSettings(id, 0, BUILT_IN, Set.of());
    return id;
  }

  /** A report of packets that waited this long at a lightly used node. */
  void report(NodeId id, int version, Duration delay) {
    Duration second = Duration.ofSeconds(1);
    Activity activity =
        new Activity(
            Duration.ofMinutes(1),
            second,
            second,
            second.multipliedBy(8),
            delay,
            List.of(0),
            null,
            5,
            5,
            0,
            0);
    field.onReport(
        id,
        new Report(
            version,
            NodeId.COORDINATOR,
            1,
            -60,
            new Battery(3.0, 0.9, null),
            20.0,
            activity,
            List.of(id),
            List.of(),
            Duration.ofDays(9)));
  }

  /** A report that names a parent and the neighbours that could be one. */
  void reportRoute(NodeId id, NodeId parent, NodeId... neighbours) {
    List<Neighbour> heard =
        Stream.of(neighbours).map(other -> new Neighbour(other, -60, null)).toList();
    field.onReport(
        id,
        new Report(
            ledger(id).versionInForce(),
            parent,
            1,
            -60,
            Battery.UNKNOWN,
            null,
            null,
            List.of(),
            heard,
            Duration.ofDays(9)));
  }

  void set(NodeId id, NodeSettings settings) {
    wish(id, settings, Reason.Origin.OPERATOR);
  }

  void wish(NodeId id, NodeSettings settings, Reason.Origin origin) {
    loop.parts()
        .steering()
        .desire(node(id), settings, new Reason(time.now(), origin, "ada", "a test"));
  }

  /** The node takes the latest command. */
  void obey() {
    obey(lastCommand());
  }

  void obey(Command command) {
    field.onSettings(
        command.node(), command.version(), BUILT_IN.with(command.settings()), Set.of());
  }

  Command lastCommand() {
    return commands.get(commands.size() - 1);
  }

  void pass(int seconds) {
    time.advance(Duration.ofSeconds(seconds));
  }

  TrackedNode node(NodeId id) {
    return loop.parts().roster().find(id).orElseThrow();
  }

  Ledger ledger(NodeId id) {
    return node(id).ledger();
  }

  List<Entry> entries(Entry.Kind kind) {
    return entries.stream().filter(entry -> entry.kind() == kind).toList();
  }

  List<String> stages() {
    return entries(Entry.Kind.DECISION).stream().map(entry -> entry.tags().get("stage")).toList();
  }

  private void start(String yaml) {
    loop = new ControlLoop(settings(yaml), time, recorder, planner);
    loop.attach("radio", new ScriptedRadio());
    status.accept(new RadioStatus.Up(NodeId.COORDINATOR, "scripted"));
  }

  record Command(NodeId node, int version, NodeSettings settings, Duration at) {}

  private final class ScriptedRadio implements Radio, Dialect {
    @Override
    public void start(FieldListener listener, Consumer<RadioStatus> statusListener) {
      field = listener;
      status = statusListener;
    }

    @Override
    public Optional<Dialect> dialect(Capabilities.Kind kind) {
      return Optional.of(this);
    }

    @Override
    public void command(NodeId node, int version, NodeSettings settings) {
      commands.add(new Command(node, version, settings, time.uptime()));
    }

    @Override
    public void forget(NodeId node) {}

    @Override
    public void close() {}
  }
}
