package io.dormouse.radio.field;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.SlotPlan;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** How one knob travels: as a field of this type, and as this bit of a mask. */
record KnobCodec<T>(
    int type, Knob<T> knob, BiConsumer<WireWriter, T> writer, Function<WireReader, T> reader) {

  /** Indexed by type. */
  static final List<KnobCodec<?>> ALL =
      List.of(
          new KnobCodec<>(0, Knob.DUTY, (out, duty) -> out.number(duty.ppm()), KnobCodec::readDuty),
          whole(1, Knob.DATA_WINDOW),
          whole(2, Knob.SYNC_WINDOW),
          flag(3, Knob.SOLE_SCHEDULE),
          new KnobCodec<>(4, Knob.TX_POWER_DBM, (out, dbm) -> out.signed(dbm), WireReader::signed),
          time(5, Knob.EVENT_HOLD),
          time(6, Knob.REPORT_PERIOD),
          time(7, Knob.WAKE_OFFSET),
          whole(8, Knob.BURST),
          flag(9, Knob.CLOCK_AVERAGING),
          node(10, Knob.SYNCHRONIZER),
          node(11, Knob.PARENT),
          new KnobCodec<>(12, Knob.SLOTS, KnobCodec::writeSlots, KnobCodec::readSlots));

  private static final List<SlotPlan.Access> ACCESSES =
      List.of(SlotPlan.Access.CONTENTION, SlotPlan.Access.OWNER_PRIORITY, SlotPlan.Access.RESERVED);
  private static final List<SlotPlan.Role> ROLES =
      List.of(SlotPlan.Role.SEND, SlotPlan.Role.RECEIVE, SlotPlan.Role.SLEEP);
  private static final int ROLE_SHIFT = 6;

  static long mask(Set<Knob<?>> knobs) {
    return ALL.stream().filter(codec -> knobs.contains(codec.knob)).mapToLong(KnobCodec::bit).sum();
  }

  static Set<Knob<?>> knobs(long mask) {
    return ALL.stream()
        .filter(codec -> (mask & codec.bit()) != 0)
        .map(codec -> codec.knob)
        .collect(Collectors.toUnmodifiableSet());
  }

  static DutyCycle readDuty(WireReader in) {
    return new DutyCycle(in.number(DutyCycle.LEAST.ppm(), DutyCycle.ALWAYS_ON.ppm()));
  }

  void write(NodeSettings settings, WireWriter out) {
    settings
        .get(knob)
        .ifPresent(
            value -> {
              WireWriter encoded = new WireWriter();
              writer.accept(encoded, value);
              out.field(type, encoded);
            });
  }

  /** Holds the value to the range that the knob allows an operator. */
  NodeSettings read(WireReader in) {
    T value = knob.fromPlain(knob.toPlain(reader.apply(in)));
    if (in.hasMore()) {
      throw new MalformedException(knob + " has bytes left over");
    }
    return NodeSettings.of(knob, value);
  }

  private long bit() {
    return 1L << type;
  }

  private static KnobCodec<Integer> whole(int type, Knob<Integer> knob) {
    return new KnobCodec<>(type, knob, (out, value) -> out.number(value), WireReader::count);
  }

  private static KnobCodec<Boolean> flag(int type, Knob<Boolean> knob) {
    return new KnobCodec<>(type, knob, (out, on) -> out.u8(on ? 1 : 0), in -> in.number(0, 1) == 1);
  }

  private static KnobCodec<Duration> time(int type, Knob<Duration> knob) {
    return new KnobCodec<>(type, knob, WireWriter::millis, WireReader::millis);
  }

  private static KnobCodec<NodeId> node(int type, Knob<NodeId> knob) {
    return new KnobCodec<>(type, knob, WireWriter::address, WireReader::address);
  }

  private static void writeSlots(WireWriter out, SlotPlan plan) {
    out.u8(ACCESSES.indexOf(plan.access())).u8(plan.id()).u8(plan.idCount()).fixed(plan.cycle(), 2);
    out.u8(plan.bands().critical()).u8(plan.bands().owner()).u8(plan.reservations().size());
    for (SlotPlan.Reservation reservation : plan.reservations()) {
      out.fixed(reservation.firstSlot(), 2);
      out.u8(ROLES.indexOf(reservation.role()) << ROLE_SHIFT | reservation.slots());
    }
  }

  private static SlotPlan readSlots(WireReader in) {
    return new SlotPlan(
        pick(ACCESSES, in.u8()),
        in.u8(),
        in.u8(),
        in.u16(),
        new SlotPlan.Bands(in.u8(), in.u8()),
        in.list(() -> readReservation(in)));
  }

  private static SlotPlan.Reservation readReservation(WireReader in) {
    int firstSlot = in.u16();
    int packed = in.u8();
    return new SlotPlan.Reservation(
        firstSlot, packed & SlotPlan.Reservation.MAX_SLOTS, pick(ROLES, packed >> ROLE_SHIFT));
  }

  private static <E> E pick(List<E> choices, int code) {
    if (code >= choices.size()) {
      throw new MalformedException(code + " is none of " + choices);
    }
    return choices.get(code);
  }
}
