package io.dormouse.radio.probe;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.config.settings.RadioSettings.Type;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.contract.FaultyCable;
import io.dormouse.radio.contract.ScriptedAir;
import io.dormouse.radio.link.Bridge;
import io.dormouse.radio.link.SerialOptions;
import io.dormouse.radio.spinel.VirtualRcp;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.ApiMode;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualXBee;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RadioProbeTest {
  private final VirtualScheduler time = new VirtualScheduler();
  private final ScriptedAir air = new ScriptedAir(time);
  private final List<Finding> findings = new ArrayList<>();
  private final List<Guess> tried = new ArrayList<>();

  /** Probes a port on which the radio is there only for the options that it understands. */
  private Finding probe(Predicate<SerialOptions> understood, Consumer<FaultyCable> radio) {
    RadioProbe.start(
        time,
        guess -> {
          tried.add(guess);
          FaultyCable cable = new FaultyCable(time);
          if (understood.test(guess.options())) {
            radio.accept(cable);
          }
          return cable.hostEnd();
        },
        Guess.all(),
        findings::add);
    time.advance(Duration.ofMinutes(1));
    assertThat(findings).hasSize(1);
    return findings.get(0);
  }

  @ParameterizedTest
  @CsvSource({"9600, ESCAPED, API mode 2", "57600, PLAIN, API mode 1", "1200, PLAIN, API mode 1"})
  void findsAnXBeesBaudRateAndApiMode(int baud, ApiMode mode, String said) {
    Finding.Ready found =
        (Finding.Ready)
            probe(
                options -> options.baud() == baud,
                cable ->
                    new Bridge(new VirtualXBee(time, air, Generation.S2C, mode), cable.radioEnd()));

    assertThat(found.guess().type()).isEqualTo(Type.XBEE);
    assertThat(found.guess().options().baud()).isEqualTo(baud);
    assertThat(found.description()).contains("S2C", said);
  }

  @ParameterizedTest
  @CsvSource({"460800, false", "1000000, true"})
  void findsAnRcpsBaudRateAndFlowControl(int baud, boolean rtsCts) {
    SerialOptions needed = new SerialOptions(baud, rtsCts, true);
    Finding.Ready found =
        (Finding.Ready) probe(needed::equals, cable -> new VirtualRcp(cable.radioEnd(), air));

    assertThat(found.guess().type()).isEqualTo(Type.SPINEL);
    assertThat(found.guess().options()).isEqualTo(needed);
  }

  @Test
  void waitsForADongleThatLeavesTheUsbBusWhenReset() {
    Finding found =
        probe(
            options -> true,
            cable -> new VirtualRcp(cable.radioEnd(), air).leaveUsbOnReset(cable, time));

    assertThat(found).isInstanceOf(Finding.Ready.class);
  }

  @Test
  void tellsToFlashAnRcpThatIsTooOld() {
    Finding found =
        probe(options -> true, cable -> new VirtualRcp(cable.radioEnd(), air).claimApi(3));

    assertThat(found).isInstanceOf(Finding.Unfit.class);
    assertThat(found.toString()).contains("flash");
  }

  @Test
  void tellsHowToTakeAFactoryXBeeOutOfTransparentMode() {
    Finding.Unfit found =
        (Finding.Unfit)
            probe(options -> options.baud() == 9600, cable -> talk(cable, "+++", "OK\r"));

    assertThat(found.guess().options().baud()).isEqualTo(9600);
    assertThat(found.cause()).contains("transparent mode", "AP=2");
  }

  @Test
  void saysThatASilentPortIsSilent() {
    assertThat(probe(options -> false, cable -> {}).toString()).contains("nothing answers");
    assertThat(tried).isEqualTo(Guess.all());
  }

  @Test
  void suspectsALoginConsoleWhenOtherBytesArrive() {
    Finding found = probe(options -> true, cable -> talk(cable, "", "login: "));

    assertThat(found).isInstanceOf(Finding.Nothing.class);
    assertThat(found.toString()).contains("login console");
  }

  @Test
  void stopsAtOnceAtAPortThatCannotBeOpened() {
    Finding found = probe(options -> true, cable -> time.execute(cable::unplug));

    assertThat(found).isEqualTo(new Finding.Nothing("ttyTEST is gone"));
    assertThat(tried).hasSize(1);
  }

  private static void talk(FaultyCable cable, String prompt, String answer) {
    cable
        .radioEnd()
        .open(
            new ByteLink.Listener() {
              private final StringBuilder heard = new StringBuilder();

              @Override
              public void onUp() {}

              @Override
              public void onBytes(byte[] bytes) {
                if (heard.append(new String(bytes, US_ASCII)).toString().endsWith(prompt)) {
                  cable.radioEnd().write(answer.getBytes(US_ASCII));
                }
              }

              @Override
              public void onDown(String cause) {}
            });
  }
}
