package io.dormouse.radio.field;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Range;
import java.util.stream.DoubleStream;

/** The document with which a node says hello. */
final class CapabilitiesCodec {
  private static final double NANOWATTS_PER_MW = 1e6;

  private CapabilitiesCodec() {}

  static Document toDocument(Capabilities capabilities) {
    WireWriter out = new WireWriter().number(KnobCodec.mask(capabilities.knobs()));
    out.number(capabilities.duty().min().ppm()).number(capabilities.duty().max().ppm());
    out.number(capabilities.contentionWindow().min()).number(capabilities.contentionWindow().max());
    out.u8(capabilities.txPowersDbm().size());
    capabilities.txPowersDbm().forEach(out::signed);
    RadioTraits radio = capabilities.radio();
    out.u8(radio == null ? 0 : 1);
    if (radio != null) {
      out.micros(radio.listenWindow()).micros(radio.superframe()).micros(radio.slot());
      out.micros(radio.exchange()).micros(radio.wakeUp());
      DoubleStream.of(radio.transmitMw(), radio.receiveMw(), radio.idleMw(), radio.sleepMw())
          .forEach(mw -> out.number(Math.round(mw * NANOWATTS_PER_MW)));
      out.signed(radio.sensitivityDbm()).number(radio.queueCapacity());
    }
    return new Document(out.toBytes());
  }

  static Capabilities read(WireReader in) {
    return new Capabilities(
        Capabilities.Kind.DORMOUSE,
        KnobCodec.knobs(in.number()),
        range(KnobCodec.readDuty(in), KnobCodec.readDuty(in)),
        range(in.count(), in.count()),
        in.list(in::signed).stream().sorted().toList(),
        in.u8() == 0 ? null : readRadio(in));
  }

  private static RadioTraits readRadio(WireReader in) {
    return new RadioTraits(
        in.micros(),
        in.micros(),
        in.micros(),
        in.micros(),
        in.micros(),
        in.number() / NANOWATTS_PER_MW,
        in.number() / NANOWATTS_PER_MW,
        in.number() / NANOWATTS_PER_MW,
        in.number() / NANOWATTS_PER_MW,
        in.signed(),
        in.count());
  }

  private static <T extends Comparable<? super T>> Range<T> range(T min, T max) {
    if (min.compareTo(max) > 0) {
      throw new MalformedException("a range runs from " + min + " down to " + max);
    }
    return new Range<>(min, max);
  }
}
