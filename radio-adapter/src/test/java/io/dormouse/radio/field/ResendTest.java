package io.dormouse.radio.field;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.Traffic;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.VirtualScheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The gateway's side, against nodes that are scripted frame by frame. ResendIT has real ones. */
class ResendTest {
  private static final String MISSING_ROW = "field/missing/0007";

  private final VirtualScheduler clock = new VirtualScheduler();
  private final Signer signer = new Signer();
  private final DurableMap store = DurableMap.inMemory();
  private final Heard heard = new Heard();
  private final Map<NodeId, Node> nodes = new HashMap<>();
  private final Node node = new Node(7, NodeId.COORDINATOR);
  private KnownNodes known = new KnownNodes(store);
  private Radio radio = new Radio();

  @Test
  void nothingIsAskedOrStoredAnewWhileAllIsWell() {
    node.report(true).read(0);
    String row = store.load().get(MISSING_ROW);
    for (int sequence = 1; sequence < 100; sequence++) {
      node.read(sequence).log(sequence / 2, sequence + 1);
      run(60);
    }

    assertThat(node.asked).isEmpty();
    assertThat(store.load()).containsEntry(MISSING_ROW, row);
  }

  @Test
  void aLostReadingIsAskedForAndALateOneIsNot() {
    node.report(true).read(0).read(3);
    run(20);
    node.read(1).read(5);
    run(15);
    assertThat(node.asked).containsExactly(List.of(2L));

    node.read(4).resend(2);
    run(3600);
    assertThat(node.asked).hasSize(1);
    assertThat(node.delivered()).containsExactly(0L, 3L, 1L, 5L, 4L, 2L);
  }

  @Test
  void aResentReadingMendsTheDeliveryAndLeavesTheLatency() {
    node.report(true).read(0).read(2);
    assertThat(node.traffic().lost()).isOne();
    node.resend(1);

    assertThat(heard.readings(node.id).get(2).age()).isEqualTo(Duration.ofMinutes(10));
    assertThat(node.traffic().delivered()).isEqualTo(3);
    assertThat(node.traffic().lost()).isZero();
    assertThat(node.traffic().latencyP95()).contains(Duration.ZERO);
  }

  @Test
  void eachReadingIsTakenOnceWhicheverCopyComesFirstAndAcrossRestarts() {
    node.report(true).read(0);
    byte[] first = node.frame(FieldType.READING, reading(1, false));
    byte[] second = node.frame(FieldType.READING, reading(2, false));
    node.read(3).resend(1);
    node.send(second);
    restart();
    node.send(first);
    node.resend(2).resend(1).resend(3);

    assertThat(node.delivered()).containsExactly(0L, 3L, 1L, 2L);
    assertThat(heard.rejections).isEmpty();
  }

  @Test
  void aRestartedGatewayAsksForOldGapsAndForWhatItSleptThrough() {
    node.report(true).read(0).read(2);
    restart();
    heard.readings(node.id).clear();
    node.read(5);
    run(40);
    assertThat(node.asked).containsExactly(List.of(1L, 3L, 4L));

    node.resend(1).resend(3);
    assertThat(node.traffic().lost()).as("only 4, since this run never counted 1").isOne();
  }

  @Test
  void aLostLastReadingShowsInTheLogField() {
    node.report(true).read(0).log(0, 2);
    restart();
    node.report(true);
    run(40);
    node.resend(1).read(2);

    assertThat(node.asked).containsExactly(List.of(1L));
    assertThat(heard.readings(node.id)).hasSize(3).allMatch(each -> each.missedBefore() == 0);
  }

  @Test
  void whatTheNodeHasForgottenIsNoLongerAskedForButStillTaken() {
    node.report(true).read(0).read(22);
    run(40);
    node.log(20, 23);
    run(10);
    node.resend(20).resend(21).resend(8);
    restart();
    node.read(23);
    run(3600);

    assertThat(node.asked).containsExactly(range(1, 9), List.of(20L, 21L));
    assertThat(node.delivered()).contains(8L);
  }

  @Test
  void aNodeWithoutALogIsNeverAskedAndLeavesNoRow() {
    node.read(0).read(2);
    run(600);
    node.report(false).read(5).read(4);
    run(3600);

    assertThat(node.asked).isEmpty();
    assertThat(node.delivered()).containsExactly(0L, 2L, 5L, 4L);
    assertThat(store.load()).doesNotContainKey(MISSING_ROW);
  }

  @Test
  void aSilentNodeIsAskedThriceAndOneThatNeverAnswersEverMoreRarely() {
    node.report(true).read(0).read(2);
    run(7200);
    assertThat(node.asked).hasSize(3);

    for (int minute = 0; minute < 120; minute++) {
      node.read(3 + minute);
      run(60);
    }
    assertThat(node.asked).hasSizeBetween(7, 9);
  }

  @Test
  void aRebootEndsTheAskingButAStragglerIsStillTaken() {
    node.report(true).read(0).read(3);
    byte[] straggler = node.frame(FieldType.READING, reading(1, true));
    node.boot++;
    node.number = 0;
    node.report(true).read(0).send(straggler);
    run(3600);
    restart();
    node.read(1);
    run(3600);

    assertThat(node.asked).isEmpty();
    assertThat(node.delivered()).containsExactly(0L, 3L, 0L, 1L, 1L);
  }

  @Test
  void aYoungStrangerIsAskedForItsFirstReadingsAndAnOldOneIsNot() {
    Node old = new Node(8, node.id);
    node.number = 5;
    old.number = 500;
    node.read(3);
    restart();
    node.report(true);
    old.resend(390).report(true).log(250, 400).read(401);
    run(40);

    assertThat(node.asked).containsExactly(range(0, 3));
    assertThat(old.asked).containsExactly(List.of(400L));
  }

  @Test
  void aSiteCatchesUpEightReadingsAtATimeAndACommandDoesNotWaitForIt() {
    node.report(true);
    List<Node> children = LongStream.range(10, 15).mapToObj(id -> new Node(id, node.id)).toList();
    children.forEach(child -> child.report(true).read(0).read(11));
    run(35);
    radio.dialect.command(children.get(4).id, 1, NodeSettings.of(Knob.BURST, 2));
    run(5);
    assertThat(children.get(4).commanded).isTrue();

    for (Node child : children) {
      assertThat(children).filteredOn(each -> !each.asked.isEmpty()).containsExactly(child);
      child.asked.remove(0).forEach(child::resend);
    }
    assertThat(children).flatMap(each -> each.asked).hasSize(3).containsOnly(range(9, 11));
  }

  @Test
  void aDeadNodeDoesNotHoldUpTheOthers() {
    node.report(true);
    new Node(10, node.id).report(true).read(0).read(9);
    Node alive = new Node(11, node.id).report(true).read(0).read(9);
    run(70);

    assertThat(alive.asked).containsExactly(range(1, 9));
  }

  @Test
  void aRequestFollowsItsNodeToAnotherRadio() {
    node.report(true).read(0).read(2);
    clock.advance(Duration.ofSeconds(40));
    Radio first = radio;
    radio = new Radio();
    node.read(3);
    assertThat(node.asked).containsExactly(List.of(1L));

    node.resend(1);
    radio = first;
    node.resend(1);
    run(3600);
    assertThat(node.asked).hasSize(1);
    assertThat(node.delivered()).containsExactly(0L, 2L, 3L, 1L);
  }

  @Test
  void aForgottenNodeIsAskedNothing() {
    node.report(true).read(0).read(2);
    radio.dialect.forget(node.id);
    run(600);

    assertThat(node.asked).isEmpty();
    assertThat(store.load()).containsOnlyKeys("field/counters/0007");
  }

  @Test
  void onlyTheNewest128GapsAreKept() {
    node.report(true);
    LongStream.rangeClosed(0, 1000).forEach(gaps -> node.read(2 * gaps));
    run(65);
    restart();
    node.read(2001);
    run(35);

    assertThat(node.asked).hasSize(2).allMatch(asked -> asked.get(0) == 2001 - 2 * 128);
  }

  @Test
  void theCountersOfTheReleaseAreReadAndKeepTheirForm() {
    // Boot 1, frame 100, reading 40 stored as 42, no gaps, 128 numbers reserved.
    store.put("field/counters/0007", "01642a008001");
    restart();
    node.number = 103;
    node.read(43).report(true);
    run(40);

    assertThat(node.asked).containsExactly(List.of(41L, 42L));
    assertThat(store.load()).containsEntry("field/counters/0007", "01682d0101028002");
  }

  private void restart() {
    radio.dialect.close();
    known = new KnownNodes(store);
    radio = new Radio();
  }

  /** The first hop polls every five seconds. */
  private void run(int seconds) {
    for (int gone = 0; gone < seconds; gone += 5) {
      clock.advance(Duration.ofSeconds(5));
      node.send(new byte[0]);
    }
  }

  private static List<Long> range(long first, long end) {
    return LongStream.range(first, end).boxed().toList();
  }

  /** Its value is its sequence number. */
  private static WireWriter reading(long sequence, boolean resent) {
    List<Reading.Value> values = List.of(new Reading.Value("n", (double) sequence));
    Duration age = Duration.ofMinutes(resent ? 10 : 0);
    return new ReadingField(sequence, age, false, values, resent).encode();
  }

  /** The first hop, 0007, or one of its children. */
  private final class Node {
    final NodeId id;
    final NodeId parent;
    final List<List<Long>> asked = new ArrayList<>();
    boolean commanded;
    long boot = 1;
    long number;

    Node(long address, NodeId parent) {
      this.id = NodeId.ofShort((int) address);
      this.parent = parent;
      nodes.put(id, this);
    }

    Node read(long sequence) {
      return send(frame(FieldType.READING, reading(sequence, false)));
    }

    Node resend(long sequence) {
      return send(frame(FieldType.READING, reading(sequence, true)));
    }

    Node log(long oldest, long end) {
      return send(frame(FieldType.LOG, new WireWriter().number(oldest).number(end)));
    }

    Node report(boolean keepsLog) {
      Report report =
          new Report(0, parent, 1, null, Battery.UNKNOWN, null, null, List.of(), List.of(), null);
      return send(frame(FieldType.REPORT, new ReportField(report, 0, 0, keepsLog).encode(70)));
    }

    byte[] frame(int type, WireWriter value) {
      NodeKey key = Bench.KEY.nodeKey(id);
      WireWriter out = new WireWriter().address(id).address(parent).number(boot).number(number++);
      byte[] message = out.field(type, value).toBytes();
      Frame frame = Frame.seal(0, SourceRoute.NONE, message, signer, key.own());
      return (equals(node) ? frame : frame.relayed()).toAir(Duration.ZERO, signer, key.link());
    }

    Node send(byte[] frame) {
      radio.dialect.receive(node.id, -60, frame);
      return this;
    }

    void take(Frame frame) {
      if (!frame.isSealedBy(Bench.KEY.nodeKey(id).own(), signer)) {
        return;
      }
      WireReader in = frame.message();
      in.number();
      in.number();
      while (in.hasMore()) {
        WireReader.Field field = in.field();
        commanded |= field.type() == FieldType.COMMAND;
        if (field.type() == FieldType.RESEND) {
          ResendField resend = new ResendField(field.value().number(), field.value().number());
          asked.add(resend.sequences().boxed().toList());
        }
      }
    }

    List<Long> delivered() {
      return heard.readings(id).stream().map(each -> (long) each.values().get(0).value()).toList();
    }

    Traffic traffic() {
      Traffic traffic = Traffic.NONE;
      for (Reading reading : heard.readings(id)) {
        traffic = traffic.plus(reading, clock.now());
      }
      return traffic;
    }
  }

  /** A coordinator whose every frame arrives at once. */
  private final class Radio implements Coordinator {
    final FieldDialect dialect = new FieldDialect(this, clock, Bench.KEY, heard, known);

    @Override
    public void send(NodeId neighbour, byte[] payload, Consumer<Delivery> outcome) {
      nodes.values().forEach(each -> each.take(Frame.parse(payload)));
      outcome.accept(Delivery.ACKNOWLEDGED);
    }

    @Override
    public void setFramePending(NodeId neighbour, boolean pending) {}

    @Override
    public void start(Listener listener) {}

    @Override
    public void close() {}
  }
}
