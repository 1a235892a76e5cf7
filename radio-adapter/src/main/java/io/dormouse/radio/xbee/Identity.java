package io.dormouse.radio.xbee;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.StockTraits.Protocol;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What the local module said of itself. It may have left any question unanswered.
 *
 * @param parameters by AT name
 */
public record Identity(Map<String, Long> parameters) {
  static final List<String> QUESTIONS =
      List.of("HV", "VR", "MY", "SH", "SL", "CH", "ID", "CE", "SP", "ST", "SM");

  /** What tells for how long a DigiMesh module may answer nothing. */
  static final List<String> MESH_TIMES = List.of("OS", "OW", "NT");

  static final Identity UNKNOWN = new Identity(Map.of());

  public Identity {
    parameters = Map.copyOf(parameters);
  }

  public Optional<Generation> generation() {
    return parameter("HV").flatMap(Generation::ofHardware);
  }

  public Optional<Firmware> firmware() {
    return parameter("HV").flatMap(hardware -> Firmware.of(hardware, parameter("VR")));
  }

  /** A module that has not said is taken to speak 802.15.4, unless its sleep mode is DigiMesh's. */
  public Protocol protocol() {
    long mode = parameter("SM").orElse(0L);
    boolean synchronous = mode == 7 || mode == 8;
    return firmware()
        .map(Firmware::protocol)
        .map(
            known ->
                known == Protocol.DIGIMESH && synchronous ? Protocol.SYNCHRONOUS_DIGIMESH : known)
        .orElse(synchronous ? Protocol.DIGIMESH : Protocol.IEEE_802_15_4);
  }

  public boolean isSynchronousMesh() {
    return protocol() == Protocol.SYNCHRONOUS_DIGIMESH;
  }

  public Optional<Long> parameter(String name) {
    return Optional.ofNullable(parameters.get(name));
  }

  public NodeId address() {
    boolean mesh = protocol() == Protocol.DIGIMESH || isSynchronousMesh();
    long my = mesh ? XBeeFrame.NO_ADDR16 : parameter("MY").orElse(0L);
    return my >= 0 && my < XBeeFrame.NO_ADDR16
        ? NodeId.ofShort((int) my)
        : NodeId.ofExtended(parameter("SH").orElse(0L) << 32 | parameter("SL").orElse(0L));
  }

  /** How long the module holds a message for a sleeper; zero if it sends at once. */
  public Duration holdTime() {
    if (parameter("CE").orElse(0L) != 1 || isSynchronousMesh()) {
      return Duration.ZERO;
    }
    Generation generation = generation().orElse(Generation.S2C);
    long tens = Math.min(parameter("SP").orElse(0L), generation.longestSleep().toMillis() / 10);
    return generation.holdTime(Duration.ofMillis(10 * Math.max(0, tens)));
  }

  /** NT: the time over which neighbours spread their replies, and the module takes no command. */
  public Duration discoveryTime() {
    return Duration.ofMillis(100 * (parameter("NT").orElse(0x82L) & 0xFFFF));
  }

  /** How long the module itself may go without a word, because it sleeps with its mesh. */
  Duration longestSleep() {
    if (!isSynchronousMesh() || parameter("SM").orElse(0L) != 8) {
      return Duration.ZERO;
    }
    long tens = parameter("OS").or(() -> parameter("SP")).orElse(0L) & 0xFF_FFFF;
    long wakeMillis = parameter("OW").or(() -> parameter("ST")).orElse(0L) & 0xFF_FFFF;
    return Duration.ofMillis(10 * tens + wakeMillis);
  }

  Identity with(String name, long value) {
    Map<String, Long> changed = new HashMap<>(parameters);
    changed.put(name, value);
    return new Identity(changed);
  }

  String describe(Optional<ApiMode> mode) {
    return Stream.of(
            firmware()
                .map(Firmware::model)
                .or(() -> generation().map(Generation::toString))
                .or(() -> Optional.of("XBee of unknown model")),
            Optional.of(protocol())
                .filter(known -> known != Protocol.IEEE_802_15_4)
                .map(Protocol::toString),
            parameter("VR").map("firmware %04x"::formatted),
            mode.map(known -> "API mode " + known.number()),
            parameter("CH").map("channel %d"::formatted),
            parameter("ID").map("PAN %04x"::formatted))
        .flatMap(Optional::stream)
        .collect(Collectors.joining(", "));
  }
}
