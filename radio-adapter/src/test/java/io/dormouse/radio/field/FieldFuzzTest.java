package io.dormouse.radio.field;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Report;
import io.dormouse.radio.FieldListener;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

/**
 * Most of the input is properly tagged, as a node with broken firmware would send it: random bytes
 * never get past the tags to the parsers. {@code -Ddormouse.fuzz.seeds=N} runs for longer.
 */
class FieldFuzzTest {
  private static final int SEEDS = Integer.getInteger("dormouse.fuzz.seeds", 4);
  private static final int ROUNDS = 1000;

  private final Signer signer = new Signer();

  @Test
  void garbageIsCountedAndChangesNothing() {
    Bench bench = new Bench();
    Random random = new Random(1);
    for (int round = 0; round < SEEDS * ROUNDS; round++) {
      byte[] garbage = new byte[1 + random.nextInt(120)];
      random.nextBytes(garbage);
      garbage[0] = round % 4 == 0 ? garbage[0] : 0x31;
      bench.gateway.receive(NodeId.ofShort(1), null, garbage);

      assertThat(bench.heard.rejections).hasSize(1);
      bench.heard.rejections.clear();
      bench.heard.complaints.clear();
    }
    assertThat(bench.heard.events).isEmpty();
    assertThat(bench.store.load()).isEmpty();
  }

  @Test
  void brokenNodesCannotStopTheGatewayFromTuningASoundOne() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Any any = new Any(seed);
      Bench bench = new Bench();
      Mote sound = bench.add("002a");
      for (int number = 0; number < ROUNDS; number++) {
        NodeId broken = NodeId.ofShort(1 + any.random.nextInt(5));
        WireWriter header = new WireWriter().address(broken);
        header.address(NodeId.ofShort(any.random.nextInt(6))).number(1 + number / 300);
        byte[] air = air(any, 0, broken, header.number(number), fieldsUp(any));
        bench.gateway.receive(broken, null, air);
        bench.gateway.command(broken, 1, any.statement().settings());
        bench.run(any.random.nextInt(3));
        if (number % 400 == 399) {
          bench.restartGateway(bench.store);
        }
      }
      bench.gateway.command(sound.id, 1, NodeSettings.of(Knob.BURST, 2));
      bench.run(60);

      assertThat(sound.applied.get(Knob.BURST)).as("seed " + seed).contains(2);
      assertThat(bench.heard.rejections).contains(FieldListener.Rejection.MALFORMED);
      assertThat(bench.heard.events).anyMatch(event -> event.startsWith("report 000"));
    }
  }

  @Test
  void noMessageTakesANodeBeyondItsCapabilities() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Any any = new Any(seed);
      Bench bench = new Bench();
      Mote mote = bench.add("002a");
      Set<DutyCycle> duties = new HashSet<>();
      for (int number = 1; number <= ROUNDS; number++) {
        long boot = new WireReader(mote.flash, 1, mote.flash.length).number();
        MessagePacker packer = new MessagePacker(60);
        packer.add(FieldType.COMMAND, spoilt(any, any.statement().toDocument()));
        packer.add(FieldType.ASK + any.random.nextInt(2), new WireWriter().number(any.count()));
        WireWriter header = new WireWriter().number(boot).number(number);
        mote.agent.receive(
            NodeId.COORDINATOR, air(any, Frame.DOWN, mote.id, header, packer.finish().get(0)));
        bench.run(any.random.nextInt(3));
        duties.add(mote.applied.get(Knob.DUTY).orElseThrow());
      }

      assertThat(duties)
          .as("seed " + seed)
          .hasSizeGreaterThan(10)
          .allMatch(Bench.CAPABILITIES.duty()::contains);
    }
  }

  private static byte[] fieldsUp(Any any) {
    MessagePacker packer = new MessagePacker(70);
    Report report = any.report();
    Neighbourhood around = new Neighbourhood(report.schedules(), List.of());
    switch (any.random.nextInt(7)) {
      case 0 -> packer.add(FieldType.READING, any.sample().encode());
      case 1 ->
          packer.add(
              FieldType.REPORT, new ReportField(report, 1, 2, any.random.nextBoolean()).encode(70));
      case 2 ->
          packer.add(
              FieldType.CAPABILITIES,
              spoilt(any, CapabilitiesCodec.toDocument(any.capabilities())));
      case 3 -> packer.add(FieldType.SETTINGS, spoilt(any, any.statement().toDocument()));
      case 4 -> packer.add(FieldType.NEIGHBOURHOOD, spoilt(any, around.toDocument()));
      case 5 -> packer.add(FieldType.LOG, new WireWriter().number(any.count()).number(any.count()));
      default -> packer.add(any.random.nextInt(9), new WireWriter().number(any.count() * 3L));
    }
    List<byte[]> messages = packer.finish();
    return messages.get(any.random.nextInt(messages.size()));
  }

  /** Damaged before its digest is taken, so that the damage reaches its parser. */
  private static Document spoilt(Any any, Document document) {
    return new Document(spoilt(any, document.reader().rest()));
  }

  private static byte[] spoilt(Any any, byte[] bytes) {
    boolean cut = any.random.nextInt(8) == 0;
    byte[] copy = Arrays.copyOf(bytes, cut ? 1 + any.random.nextInt(bytes.length) : bytes.length);
    while (any.random.nextInt(3) == 0) {
      copy[any.random.nextInt(copy.length)] = (byte) any.count();
    }
    return copy;
  }

  private byte[] air(Any any, int flags, NodeId node, WireWriter header, byte[] fields) {
    NodeKey key = Bench.KEY.nodeKey(node);
    byte[] message = header.bytes(spoilt(any, fields)).toBytes();
    Frame frame = Frame.seal(flags, SourceRoute.NONE, message, signer, key.own());
    frame = flags == 0 && any.random.nextBoolean() ? frame.relayed() : frame;
    return frame.toAir(Duration.ofMillis(any.count()), signer, key.link());
  }
}
