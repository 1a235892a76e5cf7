package io.dormouse.gateway.sink;

import static io.dormouse.gateway.sink.SinkRig.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.Gateway;
import io.dormouse.gateway.journal.Entry;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A host's own sink, in a whole gateway. */
class SinkRestartTest {
  @TempDir Path folder;

  static Stream<Throwable> deaths() {
    return Stream.of(new NoClassDefFoundError("gone"), new InterruptedException(), new Throwable());
  }

  @SuppressWarnings("unchecked")
  private static <T extends Throwable> void raise(Throwable any) throws T {
    throw (T) any;
  }

  @ParameterizedTest
  @MethodSource("deaths")
  void aSinkThatDiesIsFedAgainFromWhereItWas(Throwable death) {
    Queue<Entry> offered = new ConcurrentLinkedQueue<>();
    Sink dying =
        new Sink() {
          @Override
          public boolean accepts(Entry.Kind kind) {
            return kind == Entry.Kind.AUDIT;
          }

          @Override
          public void send(List<Entry> entries) {
            offered.addAll(entries);
            if (offered.size() <= 2) {
              raise(death);
            }
          }
        };
    String yaml = "radios: [{type: simulated}]\ndata-dir: " + folder + "\n";
    try (Gateway gateway =
        Gateway.start(Settings.parse(yaml), new Gateway.Extras(Map.of("host", dying), () -> {}))) {
      gateway.reconfigure(Settings.parse(yaml + "limits: {duty-min: 30%}"));

      eventually(() -> assertThat(offered).hasSize(3));
    }
    assertThat(offered).hasSize(3).containsOnly(offered.element());
  }
}
