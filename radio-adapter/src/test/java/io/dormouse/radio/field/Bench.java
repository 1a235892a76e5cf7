package io.dormouse.radio.field;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Range;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.VirtualScheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A gateway and a tree of agents in virtual time, joined by links that a test can spoil. */
final class Bench implements Coordinator {
  static final SiteKey KEY = SiteKey.parse("000102030405060708090a0b0c0d0e0f");
  static final Duration HOP = Duration.ofMillis(200);
  static final NodeSettings DEFAULTS =
      NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(2)).with(Knob.DATA_WINDOW, 63);
  static final Capabilities CAPABILITIES =
      new Capabilities(
          Capabilities.Kind.DORMOUSE,
          Set.copyOf(Knob.ALL),
          new Range<>(DutyCycle.ofPercent(0.1), DutyCycle.ofPercent(50)),
          new Range<>(3, 255),
          List.of(-20, -8, 0, 4),
          new RadioTraits(
              Duration.ofMillis(10),
              Duration.ofSeconds(30),
              Duration.ofNanos(320_000),
              Duration.ofMillis(5),
              Duration.ofMillis(1),
              52.2,
              56.4,
              56.4,
              0.003,
              -95,
              16));
  private static final Duration LISTENS_FOR = Duration.ofMillis(50);

  final VirtualScheduler clock = new VirtualScheduler();
  final Map<NodeId, Mote> motes = new LinkedHashMap<>();
  final List<byte[]> framesUp = new ArrayList<>();
  final List<byte[]> framesDown = new ArrayList<>();
  final Set<NodeId> framePending = new HashSet<>();
  Heard heard = new Heard();
  DurableMap store = DurableMap.inMemory();
  FieldDialect gateway = new FieldDialect(this, clock, KEY, store, heard);
  Predicate<byte[]> losesUp = frame -> false;
  Predicate<byte[]> losesDown = frame -> false;

  Mote add(String id) {
    return add(NodeId.parse(id), null);
  }

  Mote add(NodeId id, @Nullable Mote parent) {
    Mote mote = new Mote(this, id, parent);
    motes.put(id, mote);
    return mote;
  }

  /** Returns the far end. */
  Mote chain(int hops, IntFunction<NodeId> ids) {
    Mote last = add(ids.apply(1), null);
    for (int hop = 2; hop <= hops; hop++) {
      last = add(ids.apply(hop), last);
    }
    return last;
  }

  void run(long seconds) {
    clock.advance(Duration.ofSeconds(seconds));
  }

  /** The new process has a listener that has heard nothing. */
  void restartGateway(DurableMap data) {
    gateway.close();
    heard = new Heard();
    store = data;
    gateway = new FieldDialect(this, clock, KEY, data, heard);
  }

  void hear(Mote from, byte[] frame) {
    from.listensUntil = clock.uptime().plus(LISTENS_FOR);
    framesUp.add(frame);
    if (!losesUp.test(frame)) {
      gateway.receive(from.id, -60, frame);
    }
  }

  @Override
  public void send(NodeId neighbour, byte[] payload, Consumer<Delivery> outcome) {
    assertThat(payload.length).isLessThanOrEqualTo(MAX_PAYLOAD_BYTES);
    framesDown.add(payload);
    Mote mote = motes.get(neighbour);
    boolean awake = mote != null && clock.uptime().compareTo(mote.listensUntil) <= 0;
    clock.schedule(
        Duration.ofMillis(5),
        () -> {
          if (awake) {
            mote.listensUntil = clock.uptime().plus(LISTENS_FOR);
            if (!losesDown.test(payload)) {
              mote.agent.receive(NodeId.COORDINATOR, payload);
            }
          }
          outcome.accept(awake ? Delivery.ACKNOWLEDGED : Delivery.NO_ACK);
        });
  }

  @Override
  public void setFramePending(NodeId neighbour, boolean pending) {
    if (pending) {
      framePending.add(neighbour);
    } else {
      framePending.remove(neighbour);
    }
  }

  @Override
  public void start(Listener listener) {}

  @Override
  public void close() {}
}
