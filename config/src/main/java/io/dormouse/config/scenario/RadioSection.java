package io.dormouse.config.scenario;

import static java.util.Objects.requireNonNullElse;

import io.dormouse.config.schema.Blueprint;
import io.dormouse.config.schema.Schema;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code radio} of a scenario file: a named profile, and the figures that differ from it. */
record RadioSection(
    @Setting(
            doc = "The profile that supplies every figure which is left out.",
            byDefault = "cc2420",
            choices = {"ns2-smac", "cc2420", "nrf52840"})
        String base,
    @Setting(doc = "One backoff slot.") @Nullable Duration slot,
    @Setting(doc = "The quiet time before a backoff.") @Nullable Duration difs,
    @Setting(doc = "Between a frame and its answer.") @Nullable Duration turnaround,
    @Setting(doc = "The wait after a frame that could not be decoded.") @Nullable Duration eifs,
    @Setting(doc = "The end of a window, which covers a late clock.") @Nullable Duration guard,
    @Setting(doc = "From sleep to listening, paid at the idle power.") @Nullable Duration wakeUp,
    @Setting(doc = "How long frames last.") AirtimeSection airtime,
    @Setting(doc = "The output powers that the radio has.") List<LevelItem> transmit,
    @Setting(doc = "The draw while receiving.", unit = Unit.WATTS) @Nullable Double receive,
    @Setting(doc = "The draw while listening.", unit = Unit.WATTS) @Nullable Double idle,
    @Setting(doc = "The draw while asleep.", unit = Unit.WATTS) @Nullable Double sleep,
    @Setting(
            doc = "The weakest frame that is decoded.",
            unit = Unit.DBM,
            min = "-130dBm",
            max = "0dBm")
        @Nullable Integer sensitivity,
    @Setting(doc = "How fast a signal fades with distance.", min = "1", max = "8")
        @Nullable Double pathLossExponent,
    @Setting(doc = "The period of a schedule.") @Nullable Duration superframe,
    @Setting(doc = "Superframes between a node's SYNCs.", min = "1") @Nullable Integer syncEvery,
    @Setting(doc = "Superframes between its searches for neighbours.", min = "1")
        @Nullable Integer discoverEvery,
    @Setting(doc = "Superframes that a search lasts.") @Nullable Double discoverFor,
    @Setting(doc = "The most that a clock runs fast or slow.", unit = Unit.PPM)
        @Nullable Double clockDrift,
    @Setting(doc = "The packets that a node can hold.", min = "1", max = "10000")
        @Nullable Integer queue,
    @Setting(doc = "The attempts after which a packet is dropped.", min = "1")
        @Nullable Integer retryLimit)
    implements Blueprint<RadioProfile> {

  public static RadioSection parse(String name) {
    return Schema.of(RadioSection.class).parse("base: " + named(name).name());
  }

  private static RadioProfile named(String name) {
    return RadioProfile.NAMED.stream()
        .filter(profile -> profile.name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(IllegalArgumentException::new);
  }

  @Override
  public RadioProfile build() {
    RadioProfile from = named(base);
    return new RadioProfile(
        from.name(), timing(from.timing()), power(from.power()), upkeep(from.upkeep()));
  }

  private RadioProfile.Timing timing(RadioProfile.Timing from) {
    return new RadioProfile.Timing(
        requireNonNullElse(slot, from.slot()),
        requireNonNullElse(difs, from.difs()),
        requireNonNullElse(turnaround, from.turnaround()),
        requireNonNullElse(eifs, from.eifs()),
        requireNonNullElse(guard, from.guard()),
        requireNonNullElse(wakeUp, from.wakeUp()),
        airtime.over(from.airtimes()));
  }

  private RadioProfile.Power power(RadioProfile.Power from) {
    return new RadioProfile.Power(
        transmit.isEmpty() ? from.levels() : transmit.stream().map(LevelItem::build).toList(),
        receive == null ? from.receiveMw() : milliwatts(receive),
        idle == null ? from.idleMw() : milliwatts(idle),
        sleep == null ? from.sleepMw() : milliwatts(sleep),
        requireNonNullElse(sensitivity, from.sensitivityDbm()),
        requireNonNullElse(pathLossExponent, from.pathLossExponent()));
  }

  private RadioProfile.Upkeep upkeep(RadioProfile.Upkeep from) {
    return new RadioProfile.Upkeep(
        superframe == null ? from.superframe() : superframe,
        requireNonNullElse(syncEvery, from.syncEvery()),
        requireNonNullElse(discoverEvery, from.discoverEvery()),
        requireNonNullElse(discoverFor, from.discoverFor()),
        requireNonNullElse(clockDrift, from.clockDriftPpm()),
        requireNonNullElse(queue, from.queueCapacity()),
        requireNonNullElse(retryLimit, from.retryLimit()));
  }

  private static double milliwatts(double watts) {
    return BigDecimal.valueOf(watts).movePointRight(3).doubleValue();
  }

  record AirtimeSection(
      @Setting(doc = "A SYNC.") @Nullable Duration sync,
      @Setting(doc = "The room that a window leaves for a SYNC.") @Nullable Duration syncBudget,
      @Setting(doc = "An RTS, CTS or ACK.") @Nullable Duration control,
      @Setting(doc = "A DATA frame before its payload.") @Nullable Duration data,
      @Setting(doc = "Each byte of payload.") @Nullable Duration perByte) {

    RadioProfile.Airtimes over(RadioProfile.Airtimes from) {
      return new RadioProfile.Airtimes(
          requireNonNullElse(sync, from.sync()),
          requireNonNullElse(syncBudget, from.syncBudget()),
          requireNonNullElse(control, from.control()),
          requireNonNullElse(data, from.data()),
          requireNonNullElse(perByte, from.perByte()));
    }
  }

  record LevelItem(
      @Setting(doc = "The output power in dBm.", min = "-40", max = "30") int dbm,
      @Setting(doc = "The draw while transmitting at it.", unit = Unit.WATTS) double draw)
      implements Blueprint<RadioProfile.Level> {
    @Override
    public RadioProfile.Level build() {
      return new RadioProfile.Level(dbm, milliwatts(draw));
    }
  }
}
